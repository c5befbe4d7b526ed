import { randomUUID } from "node:crypto";
import { closeSync, fsyncSync, openSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { sameBytes } from "../protocol/bytes.ts";
import { Failure } from "../protocol/failure.ts";
import { utf8 } from "../protocol/text.ts";
import { confirm } from "./ask.ts";
import { isInput } from "./input-file.ts";
import { writeStdout } from "./output.ts";
import { whyNotWritten } from "./write-errors.ts";

// Every file that a user names for output is written here. `-` is stdout.

type Content = string | Uint8Array | AsyncIterable<string>;

export interface WriteOptions {
  /** Replaces an existing file without asking. */
  yes?: boolean;
  /** Only its owner may read the file. */
  secret?: boolean;
}

export interface Output {
  write(piece: string | Uint8Array): void;
  /** Makes the file last, and puts it in the place of the old one. */
  finish(): void;
  /** Leaves the old file as it was. After `finish`, it does nothing. */
  abandon(): void;
}

function attempt<Result>(path: string, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw new Failure("input", `Could not write ${path}: ${whyNotWritten(error)}.`);
  }
}

async function wouldLose(path: string, content?: Uint8Array): Promise<boolean> {
  const old = path === "-" ? undefined : await stat(path, { bigint: true }).catch(() => undefined);
  if (!old?.isFile()) return false;
  if (isInput(path, old))
    throw new Failure("input", `${path} is an input of this command, so it is not replaced.`, "Choose another name.");
  if (old.size !== BigInt(content?.length ?? -1)) return old.size > 0;
  return !sameBytes(await readFile(path).catch(() => new Uint8Array()), content as Uint8Array);
}

/**
 * Asks once about all the files that exist, for work that should not begin in vain. Gives the options to write them with.
 * An input of this command is always refused.
 */
export async function agreeToReplace(
  paths: readonly string[],
  options: WriteOptions,
  content?: Uint8Array,
): Promise<WriteOptions> {
  const existing: string[] = [];
  for (const path of paths) if (await wouldLose(path, content)) existing.push(path);
  if (existing.length === 0) return options;
  await confirm(`This replaces ${existing.join(", ")} on this computer.`, options);
  return { ...options, yes: true };
}

/** A `growing` file that is new is written in its place, so that it holds all up to a crash. All others get a spare name first. */
async function open(path: string, { secret }: WriteOptions, growing: boolean): Promise<Output> {
  const isPipe = path.startsWith("\\\\.\\pipe\\");
  const old = isPipe ? undefined : await stat(path).catch(() => undefined);
  // A pipe or a device must be written to, not replaced.
  const isStream = isPipe || (old !== undefined && !old.isFile());
  const target = old && !isStream ? realpathSync(path) : path;
  const written = isStream || (growing && !old) ? target : join(dirname(target), `.wgm-${randomUUID()}.tmp`);
  const mode = secret ? 0o600 : (old?.mode ?? 0o666);
  const descriptor = attempt(path, () => openSync(written, isStream ? "w" : "wx", mode));
  let isOpen = true;
  function close(): void {
    if (isOpen) closeSync(descriptor);
    isOpen = false;
  }
  return {
    write: (piece) => attempt(path, () => writeFileSync(descriptor, piece)),
    finish: () =>
      attempt(path, () => {
        if (!isStream) fsyncSync(descriptor);
        close();
        if (written !== target) renameSync(written, target);
      }),
    abandon() {
      close();
      if (written !== target) rmSync(written, { force: true });
    },
  };
}

/** Opens a file that grows while the work goes on, such as a recording. It asks before it replaces one. */
export async function openOutput(path: string, options: WriteOptions): Promise<Output> {
  if (path === "-") return { write: (piece) => process.stdout.write(piece), finish() {}, abandon() {} };
  await agreeToReplace([path], options);
  return open(path, options, true);
}

/** Writes a whole file, or leaves the old one as it was. It asks before it replaces one that holds something else. */
export async function writeOutput(path: string, content: Content, options: WriteOptions): Promise<void> {
  const whole = typeof content === "string" ? utf8(content) : content instanceof Uint8Array ? content : undefined;
  const pieces = whole ? [whole] : (content as AsyncIterable<string>);
  if (path === "-") {
    for await (const piece of pieces) if (!(await writeStdout(piece))) break;
    return;
  }
  await agreeToReplace([path], options, whole);
  const output = await open(path, options, false);
  try {
    for await (const piece of pieces) output.write(piece);
    output.finish();
  } finally {
    output.abandon();
  }
}
