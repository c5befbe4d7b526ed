import { MIB } from "../../protocol/units.ts";
import type { Finding } from "../findings.ts";
import { type RowList, viewOf } from "./row-list.ts";

export const ROSTER_LIMIT = 64 * MIB;
export const ROW_LIMIT = 1_000_000;
export const TOO_MANY_ROWS = "A roster may have at most 1,000,000 rows.";

const NO_CELLS: readonly string[] = [];

export interface RosterRow {
  serial: string;
  /** Lower case, with colons. */
  mac: string | null;
  /** In the order of the roster's `columns`. A row may end early. */
  cells: readonly string[];
  line?: number;
}

export interface Roster {
  name: string;
  /** The free columns. */
  columns: readonly string[];
  rows: RowList<RosterRow>;
  /** It has every column of its source. One that was stored or shared has lost its secret and unused columns. */
  complete?: true;
  /** What a person should check, since it may not be what was meant. */
  warnings?: readonly Finding[];
}

const ALIASES: readonly (readonly [RegExp, string])[] = [
  [/^(serial(_?(number|num|no|nr))?|s_?n)$/, "serial"],
  [/^mac(_?(address|addr))?$/, "mac"],
];

/** A heading whatever its case and spacing: `Device Name`, `device-name` and `deviceName` are all `device_name`. */
export function columnName(heading: string): string {
  const words = heading
    .normalize("NFKC")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .split(/[^\p{L}\p{M}\p{N}]+/u);
  const name = words.filter(Boolean).join("_");
  return ALIASES.find(([pattern]) => pattern.test(name))?.[1] ?? name;
}

/** Serials that differ only in case are one serial: a label or a scanner may not keep the difference. */
export function serialKey(serial: string): string {
  return serial.toUpperCase();
}

export function valuesOf({ columns }: Pick<Roster, "columns">, { cells }: RosterRow): Record<string, string> {
  // No column is named __proto__, since `columnName` drops the underscores at a name's ends.
  const values: Record<string, string> = {};
  for (const [index, column] of columns.entries()) values[column] = cells[index] ?? "";
  return values;
}

/** The roster with no free columns but these. */
export function withColumns(roster: Roster, kept: readonly string[]): Roster {
  const columns = roster.columns.filter((column) => kept.includes(column));
  if (columns.length === roster.columns.length) return { name: roster.name, columns, rows: roster.rows };
  const places = columns.map((column) => roster.columns.indexOf(column));
  const rows = viewOf(roster.rows, ({ serial, mac, cells, line }) => ({
    serial,
    mac,
    cells: places.length > 0 ? places.map((place) => cells[place] ?? "") : NO_CELLS,
    line,
  }));
  return { name: roster.name, columns, rows };
}
