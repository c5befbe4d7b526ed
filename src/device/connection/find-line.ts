import { type LineSettings, USUAL_BAUD_RATES } from "../../link/transport.ts";
import { isFailure } from "../../protocol/failure.ts";
import { command } from "../../protocol/messages.ts";
import type { Device } from "../device.ts";

/** Bytes sent at a wrong rate can leave the module's parser waiting for a second, which only the slow round outlasts. */
const ROUND_DEADLINES_MS = [250, 1200];

/** `first`, and then the usual rates with the other settings of the very first. */
export function linesToTry(...first: [LineSettings, ...LineSettings[]]): LineSettings[] {
  const all = [...first, ...USUAL_BAUD_RATES.map((baudRate) => ({ ...first[0], baudRate }))];
  return [...new Map(all.map((line) => [`${line.baudRate} ${line.rtscts} ${line.parity}`, line])).values()];
}

/** Whether BGAPI answers on this line. Even a syntax error is such an answer. */
export async function answersOn(
  device: Device,
  line: LineSettings,
  deadlineMs: number,
  signal?: AbortSignal,
): Promise<boolean> {
  try {
    await device.open(line);
    await device.send(command("system_hello", {}), { signal, deadlineMs });
    return true;
  } catch (error) {
    // Not every adapter can run at every rate.
    if (isFailure(error, "silent", "port")) return false;
    if (isFailure(error, "refused", "rebooted")) return true;
    throw error;
  }
}

/** Leaves the port open on the first of these lines that answers, or else as it was. */
export async function findLine(device: Device, lines: readonly LineSettings[], signal?: AbortSignal): Promise<boolean> {
  const original = device.link.line;
  let found = false;
  try {
    for (const deadlineMs of ROUND_DEADLINES_MS) {
      for (const line of lines) found ||= await answersOn(device, line, deadlineMs, signal);
    }
    return found;
  } finally {
    if (!found) await device.open(original);
  }
}
