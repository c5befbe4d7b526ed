export const BUNDLE_VERSION = 1;

export const BUNDLE_FILES = {
  manifest: "manifest.json",
  report: "report.html",
  state: "state.json",
  capture: "capture.pcapng",
} as const;
