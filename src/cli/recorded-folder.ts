import { closeSync, openSync, statSync } from "node:fs";
import { open, readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Folder } from "../diagnostics/recording/folder.ts";
import { checkFolder } from "../diagnostics/recording/part-store.ts";
import { Failure } from "../protocol/failure.ts";
import { isFolder, noteInputFolder } from "./input-file.ts";
import { makeFolder, syncFolder } from "./station/durable-file.ts";
import { whyNotWritten } from "./write-errors.ts";

const LOCK = ".lock";

function failing(verb: "read" | "write", path: string): (error: unknown) => never {
  return (error) => {
    throw new Failure("input", `Could not ${verb} ${path}: ${whyNotWritten(error)}.`);
  };
}

async function append(folder: string, name: string, bytes: Uint8Array): Promise<void> {
  const path = join(folder, name);
  const size = statSync(path, { throwIfNoEntry: false })?.size;
  // Windows cannot shorten a file that is open for appending.
  const file = await open(path, size === undefined ? "wx" : "r+");
  try {
    for (let done = 0; done < bytes.length; )
      done += (await file.write(bytes, done, bytes.length - done, (size ?? 0) + done)).bytesWritten;
    await file.datasync();
    if (!size) await syncFolder(folder);
  } catch (error) {
    await file.truncate(size ?? 0);
    throw error;
  } finally {
    await file.close();
  }
}

function folderAt(path: string): Folder {
  return {
    name: path,
    async list() {
      return (await readdir(path).catch(failing("read", path))).flatMap((name) => {
        const file = statSync(join(path, name), { throwIfNoEntry: false });
        return file && name !== "lost+found" ? { name, size: file.size } : [];
      });
    },
    read: (name) =>
      readFile(join(path, name)).catch((error) =>
        error.code === "ENOENT" ? undefined : failing("read", join(path, name))(error),
      ),
    append: (name, bytes) => append(path, name, bytes).catch(failing("write", path)),
    remove: (name) => rm(join(path, name), { force: true }).catch(failing("write", path)),
  };
}

export function folderToRead(path: string): Folder {
  noteInputFolder(path);
  return folderAt(path);
}

/** Makes the folder, and keeps other recorders out of it until `release`. The system frees the lock with its holder. */
export async function folderToWrite(path: string): Promise<Folder & { release(): void }> {
  if (!isFolder(path) && statSync(path, { throwIfNoEntry: false }))
    throw new Failure("input", `${path} is a file.`, "Give a folder, which is made if it is missing.");
  await makeFolder(path).catch(failing("write", path));
  const folder = folderAt(path);
  await checkFolder(folder);
  await folder.append(LOCK, new Uint8Array());
  const { tryLock } = await import("fs-native-extensions");
  const descriptor = openSync(join(path, LOCK), "r+");
  if (tryLock(descriptor)) return { ...folder, release: () => closeSync(descriptor) };
  closeSync(descriptor);
  throw new Failure("input", `Another recorder is writing to ${path}.`, "Stop it, or choose another folder.");
}
