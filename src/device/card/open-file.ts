import { FILE_MODE, NO_HANDLE, OPEN_FILE_LIMIT } from "../../protocol/card-flags.ts";
import { Failure, isFailure } from "../../protocol/failure.ts";
import type { Event, EventFields } from "../../protocol/messages.ts";
import { RESULT } from "../../protocol/results.ts";
import type { Device } from "../device.ts";
import { isRefusal, unheeded } from "./access.ts";
import { type CardPath, pathBytes } from "./path.ts";

const OPEN_MS = 15_000;

export type OpenFile = EventFields<"sdhc_ffile">;

/** It takes no signal: a cancel between the command and its event would lose the handle. */
export async function openFile(device: Device, path: CardPath, mode: number, lead: string): Promise<OpenFile> {
  const until = (event: Event): boolean => event.name === "sdhc_ffile" && event.fields.fhandle !== NO_HANDLE;
  try {
    const opened = await device.run("sdhc_fopen", { mode, fname: pathBytes(path) }, { until, lead, withinMs: OPEN_MS });
    return opened.fields as OpenFile;
  } catch (error) {
    if (!isRefusal(error, RESULT.out_of_memory)) throw error;
    const message = `${lead} The module has ${OPEN_FILE_LIMIT} files open, which is its limit.`;
    throw new Failure("refused", message, "Reset the module to close them.", RESULT.out_of_memory);
  }
}

/** A close is safe to repeat, so one that fails is tried once more. */
export async function closeFile(device: Device, { fhandle }: OpenFile, lead: string): Promise<void> {
  try {
    await device.call("sdhc_fclose", { fhandle }, { lead });
  } catch (first) {
    if (!isFailure(first, "refused", "silent")) throw first;
    await device.call("sdhc_fclose", { fhandle }, { lead }).catch((second) => {
      if (!isRefusal(second, RESULT.sdhc_not_opened)) throw second;
      // If the first one closed the file but reported an error, what was written may not be on the card.
      if (first.kind === "refused") throw first;
    });
  }
}

/** Runs work on an open file, and closes the file if that fails. */
export async function closingOnFailure<Result>(
  device: Device,
  file: OpenFile,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    // After a restart the handle's number may be someone else's.
    if (!isFailure(error, "rebooted")) await closeFile(device, file, "").catch(unheeded);
    throw error;
  }
}

export async function withFile<Result>(
  device: Device,
  { path, mode, lead }: { path: CardPath; mode: number; lead: string },
  work: (file: OpenFile) => Promise<Result>,
): Promise<Result> {
  const file = await openFile(device, path, mode, lead);
  const result = await closingOnFailure(device, file, () => work(file));
  await closeFile(device, file, lead);
  return result;
}

/** Asks the card itself for a file: it knows its own rules of case and short names, and a listing can lose a frame. */
export async function findFile(device: Device, path: CardPath, lead: string): Promise<OpenFile | undefined> {
  try {
    return await withFile(device, { path, mode: FILE_MODE.read, lead }, async (file) => file);
  } catch (error) {
    if (isRefusal(error, RESULT.sdhc_not_found)) return undefined;
    throw error;
  }
}
