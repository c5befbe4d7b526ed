import { sha256 } from "@noble/hashes/sha2.js";
import { toHex } from "../../protocol/bytes.ts";
import { utf8 } from "../../protocol/text.ts";
import { cachedJson, NO_CACHE } from "../roster/cache.ts";
import { type Roster, valuesOf } from "../roster/roster.ts";
import { groupsOf, viewOf } from "../roster/row-list.ts";
import type { LedgerRoster, LedgerRow, LedgerRows } from "./ledger.ts";

const ROWS_IN_A_PIECE = 256;

type PartOf = (row: LedgerRow) => unknown;
const whole: PartOf = (row) => row;

/** For each part, the bytes of `JSON.stringify(rows.map(partOf))`, a piece at a time. */
function* piecesOf(rows: LedgerRows, parts: readonly PartOf[]): Generator<Uint8Array[]> {
  yield parts.map(() => utf8("["));
  let separator = "";
  for (const group of groupsOf(rows, ROWS_IN_A_PIECE)) {
    yield parts.map((partOf) => utf8(separator + JSON.stringify(group.map(partOf)).slice(1, -1)));
    separator = ",";
  }
  yield parts.map(() => utf8("]"));
}

/** The bytes of `JSON.stringify(rows)`, in pieces. */
export function jsonOfRows(rows: LedgerRows): Uint8Array[] {
  return [...piecesOf(rows, [whole])].flat();
}

/** A hash for each part of the rows. */
export function hashesOfRows(rows: LedgerRows, parts: readonly PartOf[]): string[] {
  const hashes = parts.map(() => sha256.create());
  for (const pieces of piecesOf(rows, parts)) for (const [at, piece] of pieces.entries()) hashes[at]?.update(piece);
  return hashes.map((hash) => toHex(hash.digest()));
}

function rowsOf(roster: Roster): LedgerRows {
  return viewOf(roster.rows, (row) => ({ serial: row.serial, mac: row.mac, values: valuesOf(roster, row) }));
}

export function ledgerRoster(roster: Roster): LedgerRoster {
  const rows = rowsOf(roster);
  return { id: hashesOfRows(rows, [whole])[0] as string, name: roster.name, rows };
}

/** The same, with the id from the roster's cache. */
export async function cachedLedgerRoster(roster: Roster): Promise<LedgerRoster> {
  const { name, columns, rows } = roster;
  const id = await cachedJson(rows.cache ?? NO_CACHE, `id: ${JSON.stringify(columns)}`, () => ledgerRoster(roster).id);
  return { id, name, rows: rowsOf(roster) };
}

export function asRoster({ name, rows }: LedgerRoster): Roster {
  const columns = Object.keys(rows.at(0)?.values ?? {});
  const cellsOf = ({ values }: LedgerRow): string[] => columns.map((column) => values[column] ?? "");
  return {
    name,
    columns,
    rows: Array.from(rows, (row) => ({ serial: row.serial, mac: row.mac, cells: cellsOf(row) })),
  };
}
