import { Failure, isFailure } from "../../protocol/failure.ts";
import { isBoot } from "../../protocol/messages.ts";
import { lastingMac, reconnect } from "../connection/connect.ts";
import { refresh } from "../connection/refresh.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";

const ATTEMPTS = 3;
const BOOT_MS = 4000;
const USB_RETURN_MS = 10_000;

/** Restarts the firmware, and reads the module again. */
export async function reset(device: Device, _input: undefined, { signal }: Job = {}): Promise<void> {
  const mac = lastingMac(device);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    try {
      await device.run(
        "system_reset",
        { dfu: 0 },
        { until: isBoot, withinMs: BOOT_MS, signal, lead: "The reset failed." },
      );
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
