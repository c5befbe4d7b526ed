import { PS_KEY } from "../../protocol/enums.ts";
import type { Event } from "../../protocol/messages.ts";
import type { Device } from "../device.ts";

/** Reads the whole persistent store into the mirror. */
export async function readStoredKeys(device: Device, signal?: AbortSignal): Promise<void> {
  const until = (event: Event): boolean => event.name === "flash_ps_key" && event.fields.key === PS_KEY.eof;
  await device.run("flash_ps_dump", {}, { until, signal, lead: "The stored keys could not be read." });
}
