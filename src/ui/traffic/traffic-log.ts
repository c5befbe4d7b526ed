import { LOG_LIMIT, type LogRow } from "../../worker/api.ts";
import { PackedRows } from "./packed-rows.ts";

const PACK_SIZE = 256;

/** Rows in the order of their ids. Two objects can stand for the same row, so only ids are to be compared. */
export interface Rows {
  readonly length: number;
  at(index: number): LogRow;
  idAt(index: number): number;
}

/** The log as it was at one moment. Later rows do not change it. */
export interface Snapshot extends Rows {
  /** How many rows had left the log's top. */
  readonly evicted: number;
}

/** The index of the first row whose id is at least `id`. */
export function indexFrom(rows: Rows, id: number): number {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rows.idAt(middle) < id) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function indexOfId(rows: Rows, id: number | undefined): number | undefined {
  const index = id === undefined ? rows.length : indexFrom(rows, id);
  return index < rows.length && rows.idAt(index) === id ? index : undefined;
}

export function rowById(rows: Rows, id: number | undefined): LogRow | undefined {
  const index = indexOfId(rows, id);
  return index === undefined ? undefined : rows.at(index);
}

/** Full packs, then the rows that do not fill one yet. The first pack may begin with rows that have left the log. */
class Stretch implements Snapshot {
  readonly length: number;
  readonly evicted: number;
  readonly #packs: readonly PackedRows[];
  readonly #loose: readonly LogRow[];
  readonly #packSize: number;

  constructor(packs: readonly PackedRows[], loose: readonly LogRow[], packSize: number, evicted: number) {
    this.length = packs.length * packSize + loose.length - (evicted % packSize);
    this.evicted = evicted;
    this.#packs = packs;
    this.#loose = loose;
    this.#packSize = packSize;
  }

  at(index: number): LogRow {
    return this.#packOf(index)?.at(this.#placeOf(index)) ?? this.#looseAt(index);
  }

  idAt(index: number): number {
    return this.#packOf(index)?.idAt(this.#placeOf(index)) ?? this.#looseAt(index).id;
  }

  setPair(index: number, id: number): void {
    const pack = this.#packOf(index);
    if (pack) pack.setPair(this.#placeOf(index), id);
    else this.#looseAt(index).pair = id;
  }

  #packOf(index: number): PackedRows | undefined {
    return this.#packs[Math.floor(((this.evicted % this.#packSize) + index) / this.#packSize)];
  }

  #placeOf(index: number): number {
    return (this.evicted + index) % this.#packSize;
  }

  #looseAt(index: number): LogRow {
    return this.#loose[this.#placeOf(index)] as LogRow;
  }
}

/** The newest rows, up to a limit. */
export class TrafficLog {
  dropped = 0;
  readonly #limit: number;
  readonly #packSize: number;
  /** Snapshots share these two. The first is replaced and never changed, and the second only grows until it is replaced. */
  #packs: readonly PackedRows[] = [];
  #loose: LogRow[] = [];
  #rows: Stretch;

  constructor(limit = LOG_LIMIT, packSize = PACK_SIZE) {
    this.#limit = limit;
    this.#packSize = packSize;
    this.#rows = new Stretch([], [], packSize, 0);
  }

  get rows(): Snapshot {
    return this.#rows;
  }

  append(rows: readonly LogRow[], droppedBefore: number): void {
    const size = this.#packSize;
    for (const row of rows) {
      if (this.#loose.push(row) < size) continue;
      this.#packs = [...this.#packs, new PackedRows(this.#loose)];
      this.#loose = [];
    }
    const { length, evicted } = this.#rows;
    const leaving = Math.max(0, length + rows.length - this.#limit);
    const spentPacks = Math.floor(((evicted % size) + leaving) / size);
    if (spentPacks > 0) this.#packs = this.#packs.slice(spentPacks);
    this.#rows = new Stretch(this.#packs, this.#loose, size, evicted + leaving);
    this.dropped += droppedBefore + leaving;
    for (const { id, pair } of rows) {
      const command = indexOfId(this.#rows, pair);
      if (command !== undefined) this.#rows.setPair(command, id);
    }
  }
}
