import { sha256 } from "@noble/hashes/sha2.js";
import { toHex } from "../../protocol/bytes.ts";
import { utf8 } from "../../protocol/text.ts";
import { type Roster, type RosterRow, valuesOf } from "../roster/roster.ts";
import type { LedgerRoster, LedgerRow, RowList } from "./ledger.ts";

const PIECE_SIZE = 65_536;

/** The bytes of `JSON.stringify(rows.map(partOf))`, in pieces. */
export function* jsonOfRows(rows: RowList, partOf = (row: LedgerRow): unknown => row): Generator<Uint8Array> {
  let [text, separator] = ["[", ""];
  for (const row of rows) {
    text += separator + JSON.stringify(partOf(row) ?? null);
    separator = ",";
    if (text.length < PIECE_SIZE) continue;
    yield utf8(text);
    text = "";
  }
  yield utf8(`${text}]`);
}

export function hashOfRows(rows: RowList, partOf?: (row: LedgerRow) => unknown): string {
  const hash = sha256.create();
  for (const piece of jsonOfRows(rows, partOf)) hash.update(piece);
  return toHex(hash.digest());
}

export function ledgerRoster(roster: Roster): LedgerRoster {
  const convert = (row: RosterRow): LedgerRow => ({ serial: row.serial, mac: row.mac, values: valuesOf(roster, row) });
  const rows: RowList = {
    length: roster.rows.length,
    at(position) {
      const row = roster.rows.at(position);
      return row && convert(row);
    },
    *[Symbol.iterator]() {
      for (const row of roster.rows) yield convert(row);
    },
  };
  return { id: hashOfRows(rows), name: roster.name, rows };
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
