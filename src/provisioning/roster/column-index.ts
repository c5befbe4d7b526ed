import { NO_BYTES } from "../../protocol/bytes.ts";
import { NO_CACHE } from "./cache.ts";
import type { Roster } from "./roster.ts";
import { RowIndex } from "./row-index.ts";

/** A column in which at least this share of the values differ is taken to name its units. */
const NAMING_SHARE = 0.9;

function indexIfNames(cells: readonly (string | undefined)[]): Uint8Array {
  const filled = cells.filter(Boolean);
  return new Set(filled).size >= NAMING_SHARE * filled.length ? RowIndex.of(cells, (cell) => cell).bytes : NO_BYTES;
}

/** Where each value of a free column is. Undefined unless the column names its units. */
export async function indexOfNames({ columns, rows }: Roster, column: string): Promise<RowIndex | undefined> {
  const { cache = NO_CACHE } = rows;
  const place = columns.indexOf(column);
  const topic = `names: ${column}`;
  let bytes = await cache.get(topic);
  if (!bytes) {
    bytes = indexIfNames(Array.from(rows, ({ cells }) => cells[place]));
    await cache.set(topic, bytes);
  }
  return bytes.length > 0 ? RowIndex.fromBytes(bytes) : undefined;
}

/** The next start compares the roster with the units that this one makes, and is not to read every row for that. */
export async function cacheColumns(roster: Roster): Promise<void> {
  if (roster.rows.cache) for (const column of roster.columns) await indexOfNames(roster, column);
}
