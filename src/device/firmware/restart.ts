import { isFailure } from "../../protocol/failure.ts";
import { booted, followReset, type Restart } from "../connection/follow-reset.ts";
import type { Device } from "../device.ts";

/** Sends one reset, and says what came of it. */
export async function restart(
  device: Device,
  name: "dfu_reset" | "system_reset",
  dfu: 0 | 1,
  withinMs: number,
  signal?: AbortSignal,
): Promise<Restart> {
  const boot = device.run(name, { dfu }, booted(withinMs, signal));
  try {
    return await followReset(device, boot, signal);
  } catch (error) {
    if (isFailure(error, "refused", "silent")) return "nothing";
    // If the port has not come back, its loss is the failure to report, and not the last try to open it.
    if (isFailure(error, "port")) await boot;
    throw error;
  }
}
