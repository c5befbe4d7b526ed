import { randomUUID } from "node:crypto";
import { realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { Failure, messageOf } from "../protocol/failure.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
};

async function replace(path: string, content: string | Uint8Array, mode: number): Promise<void> {
  const spare = join(dirname(path), `.wgm-${randomUUID()}.tmp`);
  try {
    await writeFile(spare, content, { flag: "wx", mode, flush: true });
    await rename(spare, path);
  } finally {
    await rm(spare, { force: true });
  }
}

/** Writes a whole file, or leaves the old one as it was; `-` is stdout. Only its owner can read a `secret` one. */
export async function writeOutput(path: string, content: string | Uint8Array, { secret = false } = {}): Promise<void> {
  if (path === "-") return void process.stdout.write(content);
  try {
    const old = await stat(path).catch(() => undefined);
    // A pipe or a device must be written to, not replaced.
    if (old && !old.isFile()) await writeFile(path, content);
    else await replace(old ? await realpath(path) : path, content, secret ? 0o600 : (old?.mode ?? 0o666));
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    throw new Failure("input", `Could not write ${path}: ${cause}.`);
  }
}
