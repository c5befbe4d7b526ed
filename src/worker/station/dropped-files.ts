import { IMAGE_LIMIT } from "../../device/firmware/image.ts";
import { baseName } from "../../protocol/base-name.ts";
import { Failure, messageOf } from "../../protocol/failure.ts";
import { MIB } from "../../protocol/units.ts";
import { readFile } from "../chosen-file.ts";

const ARCHIVE_LIMIT = 256 * MIB;
/** Folders, hidden files, and what macOS adds. */
const UNWANTED = /(^|\/)(__MACOSX\/|\.[^/]*$)|\/$/;

async function unpack(file: File): Promise<[string, Uint8Array][]> {
  const { unzip, ZipTooLarge } = await import("../../archive/zip.ts");
  const bytes = await readFile(file, ARCHIVE_LIMIT, "An archive");
  try {
    const entries = unzip(bytes, { wants: (path) => !UNWANTED.test(path), sizeLimit: ARCHIVE_LIMIT });
    return [...entries].map(([name, content]) => [baseName(name), content]);
  } catch (error) {
    const cause = error instanceof ZipTooLarge ? `it may hold at most ${ARCHIVE_LIMIT / MIB} MiB` : messageOf(error);
    throw new Failure("input", `Could not unpack ${file.name}: ${cause}.`);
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
