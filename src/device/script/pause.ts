import { Failure } from "../../protocol/failure.ts";
import type { Device } from "../device.ts";
import { resetUnread } from "../system/reset.ts";

/**
 * Keeps events from the module's own script. Gives the function that resumes the script, or else resets the module. The
 * script never hears the events that it has missed.
 */
export async function pauseScript(device: Device, signal?: AbortSignal): Promise<() => Promise<void>> {
  const resume = await device.pauseScript(signal);
  // Neither takes the signal, because they must also follow a cancel.
  return async () => void ((await resume()) || (await resetUnread(device).catch(stillPaused)));
}

export async function withScriptPaused<Result>(
  device: Device,
  work: () => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const resume = await pauseScript(device, signal);
  try {
    return await work();
  } finally {
    await resume();
  }
}

function stillPaused(error: unknown): never {
  if (!(error instanceof Failure)) throw error;
  throw new Failure(error.kind, `${error.message} The module's script may still be paused.`, "Reset the module.");
}
