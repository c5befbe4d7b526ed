import CRC32 from "crc-32";

/** An entry is a key's CRC-32 times this, plus its row's position. Such a number is exact, and sorts by the CRC. */
const POSITIONS = 2 ** 21;

const firstEntryFor = (key: string): number => (CRC32.str(key) >>> 0) * POSITIONS;

/** Finds rows by a key. It takes 8 bytes for a row, and is ready to use as it was stored. */
export class RowIndex {
  readonly #entries: Float64Array;

  private constructor(entries: Float64Array) {
    this.#entries = entries;
  }

  /** A row without a key is left out. */
  static of<Row>(rows: Iterable<Row>, keyOf: (row: Row) => string | null | undefined): RowIndex {
    const entries: number[] = [];
    let position = 0;
    for (const row of rows) {
      const key = keyOf(row);
      if (key) entries.push(firstEntryFor(key) + position);
      position++;
    }
    return new RowIndex(new Float64Array(entries).sort());
  }

  /** The bytes must start at a multiple of 8 in their buffer. */
  static fromBytes({ buffer, byteOffset, length }: Uint8Array): RowIndex {
    return new RowIndex(new Float64Array(buffer, byteOffset, length / Float64Array.BYTES_PER_ELEMENT));
  }

  get bytes(): Uint8Array {
    const { buffer, byteOffset, byteLength } = this.#entries;
    return new Uint8Array(buffer, byteOffset, byteLength);
  }

  /** How many rows have a key. */
  get size(): number {
    return this.#entries.length;
  }

  /** The positions of all rows with this key, and rarely that of a row with another. So the caller looks at each. */
  candidates(key: string): number[] {
    const first = firstEntryFor(key);
    const entries = this.#entries.subarray(this.#countBelow(first), this.#countBelow(first + POSITIONS));
    return Array.from(entries, (entry) => entry - first);
  }

  #countBelow(limit: number): number {
    let low = 0;
    let high = this.#entries.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#entries[middle] as number) < limit) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
