import { randomUUID } from "node:crypto";
import {
  closeSync,
  fsync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFile,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";

/** So much of a file's name starts its spare name, which must not get too long for the file system. */
const NAME_KEPT = 40;

export interface ReplaceOptions {
  /** Only its owner may read the file. */
  secret?: boolean;
  /** A file that is new is written in its place, so that it holds all up to a crash. */
  growing?: boolean;
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    // Opening it says what is wrong.
    return undefined;
  }
}

/** The new content of a file. It has a spare name until it is on the disk, so after a crash the file is the old one or the new one. */
export class Replacement {
  readonly #target: string;
  readonly #written: string;
  readonly #descriptor: number;
  /** A pipe or a device must be written to, not replaced. */
  readonly #isStream: boolean;
  #isOpen = true;

  constructor(path: string, { secret, growing }: ReplaceOptions = {}) {
    const isPipe = path.startsWith("\\\\.\\pipe\\");
    const old = isPipe ? undefined : statsOf(path);
    this.#isStream = isPipe || (old !== undefined && !old.isFile());
    this.#target = old?.isFile() ? realpathSync(path) : path;
    const spare = join(dirname(this.#target), `${basename(this.#target).slice(0, NAME_KEPT)}.${randomUUID()}.partial`);
    this.#written = this.#isStream || (growing && !old) ? this.#target : spare;
    this.#descriptor = openSync(this.#written, this.#isStream ? "w" : "wx", secret ? 0o600 : (old?.mode ?? 0o666));
  }

  write(piece: string | Uint8Array): void {
    writeFileSync(this.#descriptor, piece);
  }

  /** Waits for the disk while other work goes on, so that `finish` has nothing left to wait for. */
  async writeInBackground(pieces: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<void> {
    for await (const piece of pieces) await promisify(writeFile)(this.#descriptor, piece);
    await promisify(fsync)(this.#descriptor);
  }

  /** Makes the file last, and puts it in the place of the old one. */
  finish(): void {
    if (!this.#isStream) fsyncSync(this.#descriptor);
    this.#close();
    if (this.#written !== this.#target) renameSync(this.#written, this.#target);
  }

  /** Leaves the old file as it was. After `finish`, it does nothing. */
  abandon(): void {
    this.#close();
    if (this.#written !== this.#target) rmSync(this.#written, { force: true });
  }

  #close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    closeSync(this.#descriptor);
  }
}
