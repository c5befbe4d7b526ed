import crc32 from "crc-32";
import { strFromU8, Unzip, type UnzipFile, UnzipInflate, unzipSync, zipSync } from "fflate";
import { chunksOf, concat, readUint } from "../protocol/bytes.ts";
import { messageOf } from "../protocol/failure.ts";
import { MIB } from "../protocol/units.ts";

/** Deflate can grow a thousandfold, so the sizes are checked after each small slice. */
const SLICE = 8192;
/** The directory is at the end of a ZIP file. This is room for thousands of files. */
const DIRECTORY_SLICES = MIB / SLICE;
const RECORD = { mark: 0x02014b50, flags: 8, checksum: 16, size: 24, nameLength: 28, name: 46 };
/** Without this flag, the library reads a name as Latin-1. */
const NAME_IS_UTF8 = 0x800;
/** A ZIP64 record has its size in another place. */
const NO_SIZE = 0xffffffff;

/** A ZIP file is past a limit, or else its message says how it is damaged. Each reader words that for its users. */
export class ZipError extends Error {}
export class ZipTooLarge extends ZipError {}

export interface Unpacking {
  wants(path: string): boolean;
  /** For all the wanted files together, unpacked. */
  sizeLimit: number;
}

export interface Piece {
  path: string;
  data: Uint8Array;
  isLast: boolean;
}

export function zip(files: Iterable<readonly [path: string, bytes: Uint8Array]>): Uint8Array {
  return zipSync(Object.fromEntries(files));
}

function unpacking<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof ZipError ? error : new ZipError(messageOf(error));
  }
}

/** What the directory says of each file. The library neither checks a checksum nor gives it. */
function* recordsIn(bytes: Uint8Array): Generator<{ checksum: number; size: number; path: string }> {
  for (let at = bytes.indexOf(RECORD.mark & 0xff); at >= 0; at = bytes.indexOf(RECORD.mark & 0xff, at + 1)) {
    if (readUint(bytes, at, 4) !== RECORD.mark) continue;
    const pathEnd = at + RECORD.name + readUint(bytes, at + RECORD.nameLength, 2);
    const isUtf8 = readUint(bytes, at + RECORD.flags, 2) & NAME_IS_UTF8;
    yield {
      checksum: readUint(bytes, at + RECORD.checksum, 4),
      size: readUint(bytes, at + RECORD.size, 4),
      path: strFromU8(bytes.subarray(at + RECORD.name, pathEnd), !isUtf8),
    };
  }
}

/** The wanted files of a whole ZIP file, by their paths. None is unpacked past its stated size, which then fails its checksum. */
export function unzip(bytes: Uint8Array, { wants, sizeLimit }: Unpacking): Map<string, Uint8Array> {
  let total = 0;
  function filter({ name, originalSize }: { name: string; originalSize: number }): boolean {
    if (!wants(name)) return false;
    total += originalSize;
    if (total > sizeLimit) throw new ZipTooLarge();
    return true;
  }
  const files = new Map(Object.entries(unpacking(() => unzipSync(bytes, { filter }))));
  const listed = new Set(Array.from(recordsIn(bytes), ({ checksum, path }) => `${checksum} ${path}`));
  for (const [path, content] of files)
    if (!listed.has(`${crc32.buf(content) >>> 0} ${path}`)) throw new ZipError("a checksum is wrong");
  return files;
}

/** The wanted files of a ZIP file, in pieces, as it streams in. So one that was cut off is read up to the cut. */
export async function* unzipStream(
  chunks: AsyncIterable<Uint8Array>,
  { wants, sizeLimit }: Unpacking,
): AsyncGenerator<Piece> {
  const waiting: Uint8Array[] = [];
  const pieces: Piece[] = [];
  const listedSizes = new Map<string, number>();
  /** Some programs give a file's size only in the directory. The slices then wait until that has come. */
  let needsDirectory = false;
  let waitingSize = 0;
  let total = 0;

  function start(file: UnzipFile): void {
    const before = total;
    function checkSize(): void {
      const stated = file.originalSize ?? listedSizes.get(file.name);
      if (Math.max(total, before + (stated ?? 0)) > sizeLimit) throw new ZipTooLarge();
      if (stated !== undefined && total - before > stated) throw new ZipError("a file is larger than it says");
    }
    needsDirectory ||= file.originalSize === undefined;
    checkSize();
    file.ondata = (error, data, isLast) => {
      if (error) throw error;
      total += data.length;
      checkSize();
      pieces.push({ path: file.name, data, isLast });
    };
    file.start();
  }

  const reader = new Unzip((file) => wants(file.name) && start(file));
  reader.register(UnzipInflate);
  function unpack(slice: Uint8Array): Piece[] {
    unpacking(() => reader.push(slice));
    return pieces.splice(0);
  }

  for await (const chunk of chunks) {
    for (const slice of chunksOf(chunk, SLICE)) {
      if (!needsDirectory) yield* unpack(slice);
      else waiting.push(slice);
    }
    if (needsDirectory) waitingSize += chunk.length;
    if (waitingSize > sizeLimit) throw new ZipTooLarge();
  }
  for (const { path, size } of recordsIn(concat(waiting.slice(-DIRECTORY_SLICES))))
    if (size !== NO_SIZE) listedSizes.set(path, size);
  for (const slice of waiting) yield* unpack(slice);
}
