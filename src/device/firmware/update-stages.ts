import { formatDuration, formatSize } from "../../protocol/units.ts";
import type { FirmwareVersion } from "../identity/state.ts";
import type { Mirror } from "../mirror.ts";

export const UPDATE_STAGES = {
  bootloader: "Starting the bootloader",
  upload: "Sending the image",
  boot: "Starting the new firmware",
} as const;

export interface UpdateProgress {
  stage: keyof typeof UPDATE_STAGES;
  done: number;
  total: number;
  /** How often the upload has had to start again from zero. */
  restarts: number;
  bytesPerSecond?: number;
}

export function describeSpeed({ stage, done, total, bytesPerSecond }: UpdateProgress): string {
  if (stage !== "upload" || !bytesPerSecond) return "";
  return `${formatSize(bytesPerSecond)}/s, ${formatDuration((total - done) / bytesPerSecond)} left`;
}

export function describeVersion(firmware: FirmwareVersion | undefined): string {
  if (!firmware) return "unknown";
  return firmware.revision ? `${firmware.version} (${firmware.revision})` : firmware.version;
}

/** What the user agrees to. */
export function updateWarning({ identity }: Mirror): string {
  const sibling =
    identity.model === "WF121" ? " This module is a WF121: an image for a WGM110 will not run on it." : "";
  return `This replaces the firmware of ${identity.mac ?? "the module"}, and may replace its stored settings. It will not work until the update has ended.${sibling}`;
}
