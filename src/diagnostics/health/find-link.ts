import { answersOn, findLine, linesToTry, recoveryLine } from "../../device/connection/find-line.ts";
import { greet } from "../../device/connection/handshake.ts";
import type { Device } from "../../device/device.ts";
import { concat } from "../../protocol/bytes.ts";
import { ignoring, isFailure } from "../../protocol/failure.ts";
import { command } from "../../protocol/messages.ts";
import { looksLikeText } from "../../protocol/text.ts";

const PROBE_MS = 400;

/**
 * The bootloader may answer only its own commands. The one that writes nothing is sent with an address that it must refuse,
 * and only when all else has gone unanswered.
 */
async function bootloaderAnswers(device: Device, signal?: AbortSignal): Promise<boolean> {
  const probe = device.send(command("dfu_flash_set_address", { address: 1 }), { signal, deadlineMs: PROBE_MS });
  return (await probe.catch(ignoring("silent", "refused", "rebooted"))) !== undefined;
}

/** Looks for firmware that answers, and leaves the port on its line. What else it finds is in the traffic, for the diagnosis. */
export async function findLink(device: Device, canChangeLine: boolean, signal?: AbortSignal): Promise<boolean> {
  const junk: Uint8Array[] = [];
  let frames = 0;
  const stop = device.link.traffic.add(({ from, message, bytes }) => {
    if (from === "module" && message) frames++;
    else if (from === "module" && junk.length < 100) junk.push(bytes);
  });
  try {
    await greet(device, signal);
    return true;
  } catch (error) {
    if (!isFailure(error, "silent")) throw error;
  } finally {
    stop();
  }
  // Readable text or whole frames show that the rate is right.
  if (looksLikeText(concat(junk)) || (await bootloaderAnswers(device, signal)) || frames > 0 || !canChangeLine)
    return false;
  const { line } = device.link;
  if (await findLine(device, linesToTry({ ...line, rtscts: false }, { ...line, rtscts: true }), signal)) return true;
  if (await answersOn(device, recoveryLine(line), PROBE_MS, signal)) return true;
  if (!(await bootloaderAnswers(device, signal))) await device.open(line);
  return false;
}
