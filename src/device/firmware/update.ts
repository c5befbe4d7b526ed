import { Failure, ignoring } from "../../protocol/failure.ts";
import { lastingMac } from "../connection/connect.ts";
import { readMac } from "../connection/refresh.ts";
import type { Device } from "../device.ts";
import { builtLines } from "../hardware/own-line.ts";
import type { FirmwareVersion } from "../identity/state.ts";
import type { Job } from "../job.ts";
import { reset } from "../system/reset.ts";
import { bootFirmware, enterBootloader } from "./bootloader.ts";
import { checkImage } from "./image.ts";
import { restart } from "./restart.ts";
import type { UpdateProgress } from "./update-stages.ts";
import { upload } from "./upload.ts";

const UPLOAD_TRIES = 4;
const VERSION_MS = 2000;

export interface UpdateRequest {
  image: Uint8Array;
  /** The rate that the new firmware runs at, if it is not a usual one. */
  newBaudRate?: number;
}

export interface Updated {
  /** Unknown if the old firmware did not run, or if USB swallowed a boot event. */
  before: FirmwareVersion | undefined;
  after: FirmwareVersion | undefined;
  mac: string | undefined;
  /** The rate at which the new firmware answers. */
  baudRate: number;
  restarts: number;
}

/** What the user must know of the module when the update stops in each stage. */
const STATES = {
  bootloader: "The firmware has not been touched. If the module does not answer now, switch it off and on.",
  upload:
    "The firmware is now incomplete, so the module stays in its bootloader (115200 baud, no flow control), even after a power cycle. Run the update again to recover it.",
  boot: "The whole image was written. If the module does not answer after a power cycle, run the update again with an image that is known to work.",
};

async function versionBefore(device: Device, signal?: AbortSignal): Promise<FirmwareVersion | undefined> {
  const { firmware, model, inBootloader } = device.state.identity;
  // Only a boot event carries the version, and the update resets the module anyway.
  if (!firmware && model && !inBootloader) await restart(device, "system_reset", 0, VERSION_MS, signal);
  return device.state.identity.firmware;
}

async function update(
  device: Device,
  { image, newBaudRate }: UpdateRequest,
  { signal, progress }: Job<UpdateProgress>,
): Promise<Updated> {
  const { line } = device.link;
  const macBefore = lastingMac(device);
  let reached: keyof typeof STATES = "bootloader";
  let restarts = 0;
  const tell = (stage: UpdateProgress["stage"], done: number, bytesPerSecond?: number): void =>
    progress?.({ stage, done, total: image.length, restarts, bytesPerSecond });
  try {
    tell("bootloader", 0);
    const before = await versionBefore(device, signal);
    for (; ; restarts++) {
      await enterBootloader(device, signal);
      reached = "upload";
      const spoilt = await upload(device, image, {
        signal,
        progress: (step) => tell("upload", step.done, step.bytesPerSecond),
      });
      if (!spoilt) break;
      if (restarts + 1 === UPLOAD_TRIES) {
        throw new Failure(
          "failed",
          `The upload broke off ${UPLOAD_TRIES} times. ${spoilt.message}`,
          "Check the cable and the power supply, or try a lower baud rate.",
          spoilt.code,
        );
      }
    }
    reached = "boot";
    tell("boot", image.length);
    await bootFirmware(device, newBaudRate ? [{ ...line, baudRate: newBaudRate }, line] : [line], signal);
    const after = device.state.identity.firmware;
    const mac = await readMac(device, signal);
    if (macBefore && mac && mac !== macBefore) {
      throw new Failure(
        "failed",
        `The module on this port now has the MAC ${mac}, not ${macBefore}.`,
        "Either the image replaced the MAC, or this is another module.",
      );
    }
    return { before, after, mac, baudRate: device.link.line.baudRate, restarts };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    // The bootloader may have started just as the user cancelled.
    if (reached === "bootloader" && error.kind === "cancelled")
      await restart(device, "dfu_reset", 0, VERSION_MS).catch(ignoring("port"));
    throw new Failure(error.kind, error.message, [error.advice, STATES[reached]].filter(Boolean).join(" "), error.code);
  }
}

/** Loads an image, and succeeds only once it has booted. The port must be open; the module need not answer. */
export async function updateFirmware(
  device: Device,
  request: UpdateRequest,
  job: Job<UpdateProgress> = {},
): Promise<Updated> {
  checkImage(request.image);
  // A reset undoes a change of the UART, which the update could not follow.
  if (builtLines.has(device)) await reset(device, undefined, { signal: job.signal });
  return device.exclusively("a firmware update", (own) => update(own, request, job));
}
