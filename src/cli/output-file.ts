import { readFile, stat } from "node:fs/promises";
import { sameBytes } from "../protocol/bytes.ts";
import { Failure } from "../protocol/failure.ts";
import { utf8 } from "../protocol/text.ts";
import { confirm } from "./ask.ts";
import { isInput } from "./input-file.ts";
import { writeStdout } from "./output.ts";
import { Replacement, type ReplaceOptions } from "./replace-file.ts";
import { whyNotWritten } from "./write-errors.ts";

// Every file that a user names for output is written here. `-` is stdout.

type Content = string | Uint8Array | AsyncIterable<string>;

export interface WriteOptions {
  /** Replaces an existing file without asking. */
  yes?: boolean;
  /** Only its owner may read the file. */
  secret?: boolean;
}

export type Output = Pick<Replacement, "write" | "finish" | "abandon">;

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

/** Starts to write a file without asking. An error names the file and its cause. */
export function openFile(path: string, options: ReplaceOptions): Output {
  const file = attempt(path, () => new Replacement(path, options));
  return {
    write: (piece) => attempt(path, () => file.write(piece)),
    finish: () => attempt(path, () => file.finish()),
    abandon: () => file.abandon(),
  };
}

/** Opens a file that grows while the work goes on, such as a recording. It asks before it replaces one. */
export async function openOutput(path: string, options: WriteOptions): Promise<Output> {
  if (path === "-") return { write: (piece) => process.stdout.write(piece), finish() {}, abandon() {} };
  await agreeToReplace([path], options);
  return openFile(path, { ...options, growing: true });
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
  const output = openFile(path, options);
  try {
    for await (const piece of pieces) output.write(piece);
    output.finish();
  } finally {
    output.abandon();
  }
}
