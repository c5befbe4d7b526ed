import { isFailure } from "../../protocol/failure.ts";
import { isBoot } from "../../protocol/messages.ts";
import { reopen } from "../connection/connect.ts";
import type { Device } from "../device.ts";

const USB_RETURN_MS = 10_000;

/** `port-returned`: USB went away and came back, so the module did restart, but its boot event was lost. */
export type Restart = "firmware" | "bootloader" | "port-returned" | "nothing";

/** Sends one reset, and says what came of it. */
export async function restart(
  device: Device,
  name: "dfu_reset" | "system_reset",
  dfu: 0 | 1,
  withinMs: number,
  signal?: AbortSignal,
): Promise<Restart> {
  try {
    const boot = await device.run(name, { dfu }, { until: isBoot, withinMs, signal, lead: "The reset failed." });
    return boot.name === "dfu_boot" ? "bootloader" : "firmware";
  } catch (error) {
    if (isFailure(error, "failed", "refused", "silent")) return "nothing";
    if (!isFailure(error, "port")) throw error;
    await reopen(device, USB_RETURN_MS, signal).catch((failure) =>
      Promise.reject(isFailure(failure, "port") ? error : failure),
    );
    return "port-returned";
  }
}
