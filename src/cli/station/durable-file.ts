import { mkdir, open } from "node:fs/promises";
import { dirname } from "node:path";
import { Replacement } from "../replace-file.ts";

/** Makes the names in a folder last. Windows cannot open a folder, and does not need to. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform === "win32") return;
  const folder = await open(path, "r");
  await folder.sync().finally(() => folder.close());
}

export async function makeFolder(path: string): Promise<void> {
  if (await mkdir(path, { recursive: true })) await syncFolder(dirname(path));
}

/** After a crash the file is either whole or absent. */
export async function writeDurably(path: string, bytes: Uint8Array | AsyncIterable<Uint8Array>): Promise<void> {
  await makeFolder(dirname(path));
  const file = new Replacement(path);
  try {
    await file.writeInBackground(bytes instanceof Uint8Array ? [bytes] : bytes);
    file.finish();
  } finally {
    file.abandon();
  }
  await syncFolder(dirname(path));
}
