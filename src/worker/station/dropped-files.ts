import { IMAGE_LIMIT } from "../../device/firmware/image.ts";
import { Failure, messageOf } from "../../protocol/failure.ts";
import { MIB } from "../../protocol/units.ts";
import { baseName } from "../../provisioning/profile/base-name.ts";
import { readFile } from "../chosen-file.ts";

const ARCHIVE_LIMIT = 256 * MIB;

async function unpack(file: File): Promise<[string, Uint8Array][]> {
  const { unzipSync } = await import("fflate");
  const bytes = await readFile(file, ARCHIVE_LIMIT, "An archive");
  let size = 0;
  try {
    const entries = unzipSync(bytes, {
      filter({ name, originalSize }) {
        size += originalSize;
        if (size > ARCHIVE_LIMIT) throw new Error(`it may hold at most ${ARCHIVE_LIMIT / MIB} MiB`);
        return !/(^|\/)(__MACOSX\/|\.[^/]*$)|\/$/.test(name);
      },
    });
    return Object.entries(entries).map(([name, content]) => [baseName(name), content]);
  } catch (error) {
    throw new Failure("input", `Could not unpack ${file.name}: ${messageOf(error)}.`);
  }
}

/** The files by name, with ZIP archives unpacked. */
export async function readDropped(dropped: readonly File[]): Promise<Map<string, Uint8Array>> {
  const files = new Map<string, Uint8Array>();
  for (const file of dropped) {
    const entries = /\.zip$/i.test(file.name)
      ? await unpack(file)
      : [[file.name, await readFile(file, IMAGE_LIMIT, "A file")] as const];
    for (const [name, bytes] of entries) {
      if (files.has(name))
        throw new Failure(
          "input",
          `Two files are named ${name}.`,
          "The page sees no folders, so give each its own name.",
        );
      files.set(name, bytes);
    }
  }
  return files;
}
