import { pause } from "../../link/time.ts";
import type { LineSettings } from "../../link/transport.ts";
import { Failure, ignoring, isFailure } from "../../protocol/failure.ts";
import { isBoot } from "../../protocol/messages.ts";
import { lastingMac, reconnect } from "../connection/connect.ts";
import { refresh } from "../connection/refresh.ts";
import type { Device } from "../device.ts";
import { answers, builtLines } from "../hardware/own-line.ts";
import type { Job } from "../job.ts";

const ATTEMPTS = 3;
const BOOT_MS = 4000;
const USB_RETURN_MS = 10_000;
/** Lets the command leave the adapter before the port is closed. */
const DRAIN_MS = 30;
const BOOTED = { until: isBoot, withinMs: BOOT_MS, lead: "The reset failed." };

/** The command goes out with the present line settings, and the boot event comes with those of the build. */
async function resetOnto(device: Device, built: LineSettings, signal?: AbortSignal): Promise<void> {
  const changed = device.link.line;
  await device.call("system_reset", { dfu: 0 }, { signal }).catch(ignoring("port"));
  await pause(DRAIN_MS);
  builtLines.delete(device);
  await device.open(built);
  try {
    await device.waitFor(BOOTED);
  } catch (error) {
    if (isFailure(error, "failed") && !(await answers(device))) {
      builtLines.set(device, built);
      await device.open(changed);
    }
    throw error;
  }
}

/** Restarts the firmware, and reads the module again. */
export async function reset(device: Device, _input: undefined, { signal }: Job = {}): Promise<void> {
  const mac = lastingMac(device);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    try {
      const built = builtLines.get(device);
      if (built) await resetOnto(device, built, signal);
      else await device.run("system_reset", { dfu: 0 }, { ...BOOTED, signal });
      return await refresh(device, signal);
    } catch (error) {
      // A module on USB takes its port with it, and its boot event too.
      if (isFailure(error, "port")) return reconnect(device, { mac, withinMs: USB_RETURN_MS }, { signal });
      if (!isFailure(error, "failed")) throw error;
    }
  }
  throw new Failure(
    "failed",
    `The module ignored ${ATTEMPTS} reset commands.`,
    "Press its reset button, or switch it off and on.",
  );
}
