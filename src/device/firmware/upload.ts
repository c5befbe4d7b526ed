import { now } from "../../link/time.ts";
import { chunksOf } from "../../protocol/bytes.ts";
import { type Failure, isFailure } from "../../protocol/failure.ts";
import { type Command, command } from "../../protocol/messages.ts";
import { errorCodeOf, RESULT, refusal } from "../../protocol/results.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";

const CHUNK_SIZE = 128;
/** Flash writes vary, and the bootloader itself gives up after 3.5 s. */
const CHUNK_DEADLINE_MS = 3200;
/** The bootloader did not take the command in, or is not running yet. Another upload may well work. */
const PASSING = [RESULT.buffers_full, RESULT.timeout, RESULT.wrong_state];

/** Sends a command exactly once. Gives the failure if the upload is spoilt but can be begun again; throws any other. */
async function sendOnce(device: Device, step: Command, signal: AbortSignal | undefined): Promise<Failure | undefined> {
  let code: number | undefined;
  try {
    const response = await device.send(step, {
      signal,
      deadlineMs: step.name === "dfu_flash_upload" ? CHUNK_DEADLINE_MS : undefined,
    });
    code = response && errorCodeOf(response);
  } catch (error) {
    if (isFailure(error, "silent", "rebooted", "refused")) return error;
    throw error;
  }
  if (code === undefined) return undefined;
  const failure = refusal(`The bootloader refused ${step.name}.`, code);
  if (PASSING.includes(code)) return failure;
  throw failure;
}

/**
 * One pass over the image, from zero. Chunks carry no address, so one that went unanswered can be neither sent again nor
 * skipped: the pass ends there, and gives the reason.
 */
export async function upload(
  device: Device,
  image: Uint8Array,
  { signal, progress }: Job<{ done: number; bytesPerSecond?: number }>,
): Promise<Failure | undefined> {
  progress?.({ done: 0 });
  let spoilt = await sendOnce(device, command("dfu_flash_set_address", { address: 0 }), signal);
  const start = now();
  let done = 0;
  for (const data of chunksOf(image, CHUNK_SIZE)) {
    spoilt ??= await sendOnce(device, command("dfu_flash_upload", { data }), signal);
    if (spoilt) return spoilt;
    done += data.length;
    progress?.({ done, bytesPerSecond: (1000 * done) / Math.max(1, now() - start) });
  }
  return sendOnce(device, command("dfu_flash_upload_finish", {}), signal);
}
