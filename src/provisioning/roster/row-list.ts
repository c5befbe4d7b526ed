import type { RosterCache } from "./cache.ts";
import type { RowIndex } from "./row-index.ts";

/** Where a roster's serials and MACs are. Serials that differ only in their case or leading zeros have one key. */
export interface Indexes {
  serial(): RowIndex;
  mac(): RowIndex;
}

/** An array, or a view that makes each row when it is asked for. A million rows must not be in memory twice. */
export interface RowList<Row> extends Iterable<Row> {
  readonly length: number;
  at(position: number): Row | undefined;
  readonly indexes?: Indexes;
  readonly cache?: RosterCache;
}

/** The same units in another form, so the indexes and the cache are theirs too. */
export function viewOf<Row, Shown>(rows: RowList<Row>, convert: (row: Row) => Shown): RowList<Shown> {
  return {
    length: rows.length,
    indexes: rows.indexes,
    cache: rows.cache,
    at(position) {
      const row = rows.at(position);
      return row && convert(row);
    },
    *[Symbol.iterator]() {
      for (const row of rows) yield convert(row);
    },
  };
}

export function* groupsOf<Row>(rows: Iterable<Row>, size: number): Generator<Row[]> {
  let group: Row[] = [];
  for (const row of rows) {
    if (group.push(row) < size) continue;
    yield group;
    group = [];
  }
  if (group.length > 0) yield group;
}

export function firstOf<Row>(rows: Iterable<Row>, test: (row: Row) => boolean): Row | undefined {
  for (const row of rows) if (test(row)) return row;
  return undefined;
}
