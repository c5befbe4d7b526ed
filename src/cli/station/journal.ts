import { randomUUID } from "node:crypto";
import { type FileHandle, open, stat } from "node:fs/promises";
import { Failure } from "../../protocol/failure.ts";
import type { Changes } from "../../provisioning/ledger/store.ts";

const VERSION = 1;
const NEWLINE = 10;
const READ_SIZE = 1024 * 1024;

export interface Entry extends Changes {
  version: number;
  /** Counts from 1. Of several entries with one number, the first holds and the others are void. */
  number: number;
  writer: string;
}

export interface Place {
  offset: number;
  length: number;
}

function parse(line: Buffer): Entry | undefined {
  try {
    return JSON.parse(line.toString());
  } catch {
    return undefined;
  }
}

/**
 * A file of JSON lines that only grows. It needs no lock, so a killed process leaves none behind: each writer appends
 * the entry that it takes to be the next, and reads on to learn whether another came first. A line that a crash tore
 * was never acknowledged, and is passed over.
 */
export class Journal {
  readonly #path: string;
  readonly #file: FileHandle;
  readonly #apply: (entry: Entry, place: Place) => void;
  #offset = 0;
  #count = 0;

  private constructor(path: string, file: FileHandle, apply: (entry: Entry, place: Place) => void) {
    this.#path = path;
    this.#file = file;
    this.#apply = apply;
  }

  static async open(path: string, readOnly: boolean, apply: (entry: Entry, place: Place) => void): Promise<Journal> {
    return new Journal(path, await open(path, readOnly ? "r" : "a+"), apply);
  }

  /** Applies the entries that have come since the last call, and gives the writer of the first. */
  async catchUp(): Promise<string | undefined> {
    const [{ size, ino }, named] = await Promise.all([this.#file.stat(), stat(this.#path)]);
    if (named.ino !== ino || size < this.#offset) throw this.#damaged("was replaced or cut short while in use");
    let first: string | undefined;
    for (let wanted = READ_SIZE; this.#offset < size; ) {
      const length = Math.min(wanted, size - this.#offset);
      const bytes = await this.#bytesAt({ offset: this.#offset, length });
      let start = 0;
      for (let end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE, start)) {
        const writer = end > start ? this.#take(bytes.subarray(start, end)) : undefined;
        first ??= writer;
        this.#offset += end + 1 - start;
        start = end + 1;
      }
      if (start === 0 && length < wanted) break;
      if (start === 0) wanted *= 2;
    }
    return first;
  }

  /** False if another process wrote first. The changes are then void, and must be worked out again. */
  async append(changes: Changes): Promise<boolean> {
    const entry: Entry = { version: VERSION, number: this.#count + 1, writer: randomUUID(), ...changes };
    // The first newline ends any torn line before this one.
    const line = Buffer.from(`\n${JSON.stringify(entry)}\n`);
    const { bytesWritten } = await this.#file.write(line);
    if (bytesWritten < line.length) throw new Failure("failed", `The disk has no room for ${this.#path}.`);
    await this.#file.datasync();
    return (await this.catchUp()) === entry.writer;
  }

  async entryAt(place: Place): Promise<Entry> {
    const entry = parse(await this.#bytesAt(place));
    if (!entry) throw this.#damaged("was changed while in use");
    return entry;
  }

  close(): Promise<void> {
    return this.#file.close();
  }

  #take(line: Buffer): string | undefined {
    const entry = parse(line);
    if (!entry) return undefined;
    if (entry.version !== VERSION) {
      throw new Failure(
        "input",
        `${this.#path} is not a ledger of version ${VERSION}.`,
        "It may need a newer WGM Console.",
      );
    }
    if (entry.number <= this.#count) return undefined;
    if (entry.number !== this.#count + 1) throw this.#damaged(`has lost entry ${this.#count + 1}`);
    this.#apply(entry, { offset: this.#offset, length: line.length });
    this.#count++;
    return entry.writer;
  }

  async #bytesAt({ offset, length }: Place): Promise<Buffer> {
    const { buffer, bytesRead } = await this.#file.read(Buffer.allocUnsafe(length), 0, length, offset);
    return buffer.subarray(0, bytesRead);
  }

  #damaged(how: string): Failure {
    return new Failure(
      "failed",
      `The ledger ${this.#path} ${how}.`,
      "Going on could give a row out twice. Put the whole file back.",
    );
  }
}
