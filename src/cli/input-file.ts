import { type BigIntStats, createReadStream, existsSync, fstatSync, realpathSync, statSync } from "node:fs";
import { stat } from "node:fs/promises";
import { dirname, isAbsolute, join, sep } from "node:path";
import { concat } from "../protocol/bytes.ts";
import { Failure, messageOf } from "../protocol/failure.ts";
import { MIB } from "../protocol/units.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

/** The files that were read. A file is known by its number, which all its names and links share. */
const inputs = new Set<string>();
const inputFolders = new Set<string>();

function identityOf({ dev, ino }: BigIntStats): string {
  return `${dev} ${ino}`;
}

/** Makes every file in a folder an input, such as those of a ledger. */
export function noteInputFolder(path: string): void {
  if (existsSync(path)) inputFolders.add(realpathSync(path) + sep);
}

export function isInput(path: string, file: BigIntStats): boolean {
  const real = realpathSync(path);
  return inputs.has(identityOf(file)) || [...inputFolders].some((folder) => real.startsWith(folder));
}

export function isFolder(path: string): boolean {
  try {
    return path !== "-" && statSync(path).isDirectory();
  } catch {
    // Reading it as a file says what is wrong.
    return false;
  }
}

/** For a process that runs more than one command line. */
export function forgetInputs(): void {
  inputs.clear();
  inputFolders.clear();
}

/** A file's bytes as they are read; `-` is stdin. `what` starts the sentence that names the limit. */
export async function* streamInput(path: string, limit: number, what: string): AsyncGenerator<Uint8Array> {
  const tooLarge = new Failure("input", `${path} is too large. ${what} may be at most ${limit / MIB} MiB.`);
  let size = 0;
  try {
    const file = path === "-" ? fstatSync(0, { bigint: true }) : await stat(path, { bigint: true });
    inputs.add(identityOf(file));
    if (file.size > limit) throw tooLarge;
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path, { highWaterMark: MIB })) {
      size += chunk.length;
      if (size > limit) throw tooLarge;
      yield chunk;
    }
  } catch (error) {
    if (error instanceof Failure) throw error;
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    throw new Failure("input", `Could not read ${path}: ${cause}.`);
  }
}

export async function readInput(path: string, limit: number, what: string): Promise<Uint8Array<ArrayBuffer>> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of streamInput(path, limit, what)) chunks.push(chunk);
  return concat(chunks);
}

/** Where a path leads that is written in `file`. */
export const beside = (file: string, path: string): string => (isAbsolute(path) ? path : join(dirname(file), path));
