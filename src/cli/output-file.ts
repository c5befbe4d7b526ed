import { randomUUID } from "node:crypto";
import { realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Failure, messageOf } from "../protocol/failure.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
};

type Content = string | Uint8Array | AsyncIterable<string>;

async function replace(path: string, content: Content, mode: number): Promise<void> {
  const spare = join(dirname(path), `.wgm-${randomUUID()}.tmp`);
  try {
    await writeFile(spare, content, { flag: "wx", mode, flush: true });
    await rename(spare, path);
  } finally {
    await rm(spare, { force: true });
  }
}

/** Writes a whole file, or leaves the old one as it was; `-` is stdout. Only its owner can read a `secret` one. */
export async function writeOutput(path: string, content: Content, { secret = false } = {}): Promise<void> {
  if (path === "-")
    return pipeline(Readable.from(content instanceof Uint8Array ? [content] : content), process.stdout, { end: false });
  try {
    const old = await stat(path).catch(() => undefined);
    // A pipe or a device must be written to, not replaced.
    if (old && !old.isFile()) await writeFile(path, content);
    else await replace(old ? await realpath(path) : path, content, secret ? 0o600 : (old?.mode ?? 0o666));
  } catch (error) {
    if (error instanceof Failure) throw error;
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    throw new Failure("input", `Could not write ${path}: ${cause}.`);
  }
}
