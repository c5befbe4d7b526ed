import { type Finding, Invalid, quoted } from "../findings.ts";
import { addressOf } from "./cell-address.ts";
import { columnName, type Roster } from "./roster.ts";
import { firstOf } from "./row-list.ts";
import { shownValue } from "./shown-value.ts";
import { COLUMN_LIMIT, NO_HEADER, rosterOfTable, type Table, type TableRow, TOO_MANY_COLUMNS } from "./table.ts";
import { type Sheet, sheetsIn } from "./xlsx.ts";
import type { Grid } from "./xlsx-sheet.ts";

interface SheetRow {
  line: number;
  /** By column, from 0. */
  cells: Map<number, string>;
  fault?: string;
}

const CHOOSE = "Choose one (--sheet on the command line).";

/**
 * A merged range shows its first cell only, but the others can still hold what they held before. Each row that shows
 * something beside the range gets its value, in the range's first column.
 */
function applyMerges(rows: readonly SheetRow[], merges: Grid["merges"]): void {
  const byLine = new Map(rows.map(({ line, cells }) => [line, cells]));
  const ranges = merges.toSorted((a, b) => b.from.line - a.from.line);
  /** For each column, the range that started last. Ranges do not overlap. */
  const latest: typeof ranges = [];
  for (const { line, cells } of rows) {
    for (let range = ranges.at(-1); range && range.from.line <= line; ranges.pop(), range = ranges.at(-1))
      for (let column = range.from.column; column <= Math.min(range.to.column, COLUMN_LIMIT); column++)
        latest[column] = range;
    for (const column of cells.keys()) {
      const range = latest[column];
      if (range && line <= range.to.line && (line > range.from.line || column > range.from.column))
        cells.delete(column);
    }
    if (cells.size === 0) continue;
    latest.forEach(({ from, to }, column) => {
      const value = column === from.column && line <= to.line && byLine.get(from.line)?.get(column);
      if (value) cells.set(column, value);
    });
  }
}

/** The rows that show something, in their order. */
function rowsOf(grid: Grid): SheetRow[] {
  const rows = new Map<number, SheetRow>();
  for (const cell of grid.cells) {
    const shown = shownValue(cell);
    if (shown === "") continue;
    const { line, column } = cell.place;
    const row: SheetRow = rows.get(line) ?? { line, cells: new Map() };
    rows.set(line, row);
    if (typeof shown !== "string") row.fault ??= `Cell ${addressOf(cell.place)} ${shown.why}`;
    else if (column >= COLUMN_LIMIT) row.fault ??= TOO_MANY_COLUMNS;
    else row.cells.set(column, shown);
  }
  const sorted = [...rows.values()].sort((a, b) => a.line - b.line);
  applyMerges(sorted, grid.merges);
  return sorted;
}

function listed({ cells }: SheetRow): string[] {
  return Array.from({ length: Math.max(-1, ...cells.keys()) + 1 }, (_, column) => cells.get(column) ?? "");
}

function tableOf(grid: Grid): Table | undefined {
  const rows = rowsOf(grid);
  const at = rows.findIndex(({ cells }) => [...cells.values()].some((cell) => columnName(cell) === "serial"));
  const header = rows[at];
  function* below(): Generator<TableRow> {
    for (const [index, row] of rows.slice(at + 1).entries()) {
      if (rows[at + index]?.line !== row.line - 1) yield { line: row.line - 1, cells: [] };
      yield { ...row, cells: listed(row) };
    }
  }
  return header && { line: header.line, headings: listed(header), rows: below() };
}

const namesOf = (sheets: readonly Sheet[]): string => sheets.map(({ name }) => quoted(name)).join(", ");

function sheetNamed(sheets: readonly Sheet[], wanted: string, file: string): Sheet {
  const sheet = sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  throw new Invalid(file, [{ message: `There is no sheet ${quoted(wanted)}. The workbook has ${namesOf(sheets)}.` }]);
}

function hiddenRows({ hiddenLines }: Grid, { rows }: Roster): Finding[] {
  const first = firstOf(rows, ({ line = 0 }) => hiddenLines.has(line));
  const message = "This row is hidden or filtered out. Such rows are units too: delete those that are not meant.";
  return first ? [{ line: first.line, message }] : [];
}

/** Reads the chosen sheet, or else the only visible one that has a serial column. */
export function readWorkbook(bytes: Uint8Array, name: string, wanted?: string): Roster {
  const sheets = sheetsIn(bytes, name);
  const candidates = wanted ? [sheetNamed(sheets, wanted, name)] : sheets.filter(({ isHidden }) => !isHidden);
  const found = candidates.flatMap((sheet) => {
    const grid = sheet.read();
    const table = tableOf(grid);
    return table ? [{ sheet, grid, table }] : [];
  });
  const [only, second] = found;
  if (!only) throw new Invalid(name, [{ message: `${NO_HEADER} These sheets were searched: ${namesOf(candidates)}.` }]);
  if (second) {
    const message = `Several sheets have a serial column: ${namesOf(found.map(({ sheet }) => sheet))}. ${CHOOSE}`;
    throw new Invalid(name, [{ message }]);
  }
  const roster = rosterOfTable(only.table, sheets.length > 1 ? `${name} (${only.sheet.name})` : name);
  return { ...roster, warnings: [...(roster.warnings ?? []), ...hiddenRows(only.grid, roster)] };
}

export function sheetNames(bytes: Uint8Array, name: string): string[] {
  return sheetsIn(bytes, name).map((sheet) => sheet.name);
}
