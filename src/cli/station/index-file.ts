import { type FileHandle, open, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import CRC32 from "crc-32";
import { writeDurably } from "./durable-file.ts";
import type { Mark } from "./journal.ts";

const VERSION = 1;
const NAME = new RegExp(`^\\d+\\.v${VERSION}$`);
/** The file ends with the length and the CRC-32 of its head. */
const TRAILER_SIZE = 8;

/** `order` is the key's place among all keys, by when they were added. */
export type IndexEntry = [key: string, order: number, value: unknown];
type Extent = [offset: number, length: number, crc: number];

export interface IndexState {
  /** The last entry of the journal that the index holds. */
  mark: Mark;
  records: number;
  nextOrder: number;
}

interface Head extends IndexState {
  sections: [name: string, extent: Extent][];
}

export class DamagedIndex extends Error {}

async function readJson<Value>(file: FileHandle, [offset, length, crc]: Extent): Promise<Value> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, offset);
  if (bytesRead !== length || CRC32.buf(buffer) !== crc) throw new DamagedIndex();
  return JSON.parse(buffer.toString());
}

async function readHead(file: FileHandle): Promise<Head> {
  const end = (await file.stat()).size - TRAILER_SIZE;
  const { buffer } = await file.read(Buffer.alloc(TRAILER_SIZE), 0, TRAILER_SIZE, Math.max(0, end));
  const length = buffer.readUInt32LE(0);
  if (length > end) throw new DamagedIndex();
  return readJson(file, [end - length, length, buffer.readInt32LE(4)]);
}

async function* encode(state: IndexState, sections: AsyncIterable<[string, IndexEntry[]]>): AsyncGenerator<Uint8Array> {
  const head: Head = { ...state, sections: [] };
  let offset = 0;
  for await (const [name, entries] of sections) {
    const bytes = Buffer.from(JSON.stringify(entries));
    head.sections.push([name, [offset, bytes.length, CRC32.buf(bytes)]]);
    offset += bytes.length;
    yield bytes;
  }
  const [bytes, trailer] = [Buffer.from(JSON.stringify(head)), Buffer.alloc(TRAILER_SIZE)];
  trailer.writeUInt32LE(bytes.length, 0);
  trailer.writeInt32LE(CRC32.buf(bytes), 4);
  yield Buffer.concat([bytes, trailer]);
}

const numberOf = (name: string): number => Number.parseInt(name, 10);

/** A file of named sections, which are read one at a time. It is never changed: a newer one gets another name. */
export class IndexFile {
  readonly state: IndexState;
  readonly #file: FileHandle;
  readonly #extents: Map<string, Extent>;

  private constructor(file: FileHandle, { sections, ...state }: Head) {
    this.#file = file;
    this.#extents = new Map(sections);
    this.state = state;
  }

  /** Nothing if there is none that can be read. */
  static async openNewest(folder: string): Promise<IndexFile | undefined> {
    const names = (await readdir(folder).catch(() => [])).filter((name) => NAME.test(name));
    for (const name of names.sort((a, b) => numberOf(b) - numberOf(a))) {
      const file = await open(join(folder, name)).catch(() => undefined);
      const head = file && (await readHead(file).catch(() => file.close()));
      if (head) return new IndexFile(file, head);
    }
    return undefined;
  }

  /** Also removes the older ones, and what a killed process has left of one. */
  static async write(
    folder: string,
    state: IndexState,
    sections: AsyncIterable<[string, IndexEntry[]]>,
  ): Promise<void> {
    await writeDurably(join(folder, `${state.mark.number}.v${VERSION}`), encode(state, sections));
    const older = (await readdir(folder)).filter((name) => numberOf(name) < state.mark.number);
    await Promise.allSettled(older.map((name) => rm(join(folder, name))));
  }

  get names(): string[] {
    return [...this.#extents.keys()];
  }

  async section(name: string): Promise<IndexEntry[]> {
    const extent = this.#extents.get(name);
    return extent ? readJson(this.#file, extent) : [];
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}
