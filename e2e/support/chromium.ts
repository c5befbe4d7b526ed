import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const PLACES = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
];

/** A window's address bar would load pages that cost more than the console does. */
const WINDOW_PAGES = ["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "PreloadTopChromeWebUI"];
/** Chromium heeds only the last `--disable-features`, so ours repeats those that Playwright switches off. */
const OFF_IN_PLAYWRIGHT = [
  "AimEnabled",
  "AvoidCorsURLLoaderRestartOnRedirect",
  "AvoidUnnecessaryBeforeUnloadCheckSync",
  "DestroyProfileOnBrowserClose",
  "HttpsFirstBalancedModeAutoEnable",
  "HttpsUpgrades",
  "LensOverlay",
  "MediaRouter",
  "NetworkTimeServiceQuerying",
  "OptimizationHints",
  "PaintHolding",
  "PreconnectToSearch",
  "SuppressFullscreenFromUnfocusedView",
  "TcpPortRandomizationWin",
  "ThirdPartyStoragePartitioning",
];

const onPath = (name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));

export const INSTALLED_CHROMIUM = process.env.CHROME_PATH || [...NAMES.flatMap(onPath), ...PLACES].find(existsSync);
/** It has no windows, which saves a fifth of a test's time. It has no serial ports either. */
const HEADLESS_SHELL = process.env.CHROME_PATH ? undefined : onPath("chromium-headless-shell").find(existsSync);

const argsWithout = (...features) => [
  "--disable-gpu",
  "--disable-quic",
  `--disable-features=${[...OFF_IN_PLAYWRIGHT, ...WINDOW_PAGES, ...features]}`,
];

/** With no memory for tiles, a page is laid out and painted as ever, but no pixel is drawn. A screenshot is blank. */
const NO_PIXELS = process.env.CHROME_PATH ? [] : ["--force-gpu-mem-available-mb=0"];

/**
 * `CHROME_PATH`, else an installed Chrome or Chromium, else the one that comes as a package.
 * A frugal one leaves out what no test looks at.
 */
export async function launchOptions({ isFrugal = false, needsSerial = false } = {}) {
  // The tab is kept, so nothing would use a spare renderer.
  const args = isFrugal ? [...argsWithout("SpareRendererForSitePerProcess"), ...NO_PIXELS] : argsWithout();
  if (isFrugal && !needsSerial && HEADLESS_SHELL)
    return { executablePath: HEADLESS_SHELL, args: [...args, "--in-process-gpu"] };
  if (INSTALLED_CHROMIUM) return { executablePath: INSTALLED_CHROMIUM, args };
  // With this set, the package also unpacks the system libraries that a bare Linux lacks.
  process.env.AWS_EXECUTION_ENV ??= "AWS_Lambda_nodejs20.x";
  const { default: packaged } = await import("@sparticuz/chromium");
  return { executablePath: await packaged.executablePath(), args, env: { ...process.env } };
}
