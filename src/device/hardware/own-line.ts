import type { LineSettings } from "../../link/transport.ts";
import { ignoring } from "../../protocol/failure.ts";
import { greet } from "../connection/handshake.ts";
import type { Device } from "../device.ts";

/** The line that a module returns to at a reset, for each whose link has been changed. The mirror ends with the port. */
export const builtLines = new WeakMap<Device, LineSettings>();

/** Whether the module answers on the line as it is now set. */
export async function answers(device: Device): Promise<boolean> {
  return (await greet(device).then(() => true, ignoring("silent"))) ?? false;
}
