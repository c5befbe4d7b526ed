import { LOG_LIMIT, type LogRow } from "../../worker/api.ts";

/** The index of the first row whose id is at least `id`. */
export function indexFrom(rows: readonly LogRow[], id: number): number {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((rows[middle] as LogRow).id < id) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function rowById(rows: readonly LogRow[], id: number | undefined): LogRow | undefined {
  const row = id === undefined ? undefined : rows[indexFrom(rows, id)];
  return row?.id === id ? row : undefined;
}

/** The newest rows, up to a limit. It changes in place: copying 200,000 rows at each frame would be too slow. */
export class TrafficLog {
  readonly rows: LogRow[] = [];
  dropped = 0;
  readonly #limit: number;

  constructor(limit = LOG_LIMIT) {
    this.#limit = limit;
  }

  append(rows: readonly LogRow[], droppedBefore: number): void {
    for (const row of rows) {
      const command = rowById(this.rows, row.pair);
      if (command) command.pair = row.id;
      this.rows.push(row);
    }
    this.dropped += droppedBefore + this.rows.splice(0, this.rows.length - this.#limit).length;
  }
}
