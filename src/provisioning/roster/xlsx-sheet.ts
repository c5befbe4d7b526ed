import type { Element } from "@borgar/simple-xml";
import { dateToSerial, parseTime } from "numfmt";
import { BUILT_IN_FORMATS } from "./built-in-formats.ts";
import { type Place, placeOf } from "./cell-address.ts";
import { childOf, childrenOf, isOn } from "./workbook-parts.ts";

export interface Cell {
  place: Place;
  /** Of a formula, its stored result. */
  value: string | number | boolean | undefined;
  /** Its number format, unless that is the general one. */
  pattern: string | undefined;
  /** It has a formula whose result no spreadsheet has stored. */
  isUncalculated: boolean;
  /** As a date, its number counts the days from 1904, and not from 1900. */
  isFrom1904: boolean;
}

export interface Grid {
  cells: Cell[];
  merges: { from: Place; to: Place }[];
  hiddenLines: Set<number>;
}

/** What the cells of all sheets refer to. */
export interface Shared {
  strings: string[];
  /** By a cell's style. */
  patterns: (string | undefined)[];
  isFrom1904: boolean;
  /** The workbook's writer has left the formulas for a spreadsheet to calculate. */
  hasStandIns: boolean;
}

/** A workbook writes a character that XML lacks as `_x000D_`. */
export function unescaped(text: string): string {
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** A text, which may be in runs of several fonts. How a Japanese or Chinese text is spoken (`rPh`) is no part of it. */
export function textOf(text: Element | undefined): string {
  const runs = text?.children.map((run) => (run.localName === "r" ? childOf(run, "t") : run)) ?? [];
  return unescaped(runs.map((run) => (run?.localName === "t" ? run.textContent : "")).join(""));
}

export function patternsIn(styles: Element | undefined): Shared["patterns"] {
  const codes = { ...BUILT_IN_FORMATS };
  for (const format of childrenOf(childOf(styles, "numFmts"), "numFmt")) {
    const code = format.getAttribute("formatCode");
    if (code !== null) codes[Number(format.getAttribute("numFmtId"))] = code;
  }
  const named = childrenOf(childOf(styles, "cellStyleXfs"), "xf");
  return childrenOf(childOf(styles, "cellXfs"), "xf").map((style) => {
    const inherited = named[Number(style.getAttribute("xfId") ?? Number.NaN)];
    const id = Number(style.getAttribute("numFmtId") || inherited?.getAttribute("numFmtId"));
    return id && codes[id]?.toLowerCase() !== "general" ? codes[id] : undefined;
  });
}

/** A date or a time in ISO 8601, as the number that a spreadsheet has for it. This computer's time zone plays no part. */
function daysOf(iso: string): number | undefined {
  const date = new Date(iso.replace(/[T ]([\d:.]+)$/, "T$1Z"));
  return parseTime(iso)?.value ?? dateToSerial(date, { ignoreTimezone: true }) ?? undefined;
}

function storedValue(cell: Element, type: string, { strings }: Shared): Cell["value"] {
  if (type === "inlineStr") return textOf(childOf(cell, "is"));
  const stored = childOf(cell, "v")?.textContent ?? "";
  if (type === "str") return unescaped(stored);
  if (stored === "") return undefined;
  switch (type) {
    case "n":
      return Number(stored);
    case "s":
      return strings[Number(stored)];
    case "b":
      return stored === "true" || Number(stored) >= 1;
    case "e":
      return stored;
    case "d":
      return daysOf(stored);
    default:
      throw new Error(`a cell has the unknown type ${type}`);
  }
}

function cellOf(cell: Element, place: Place, shared: Shared): Cell {
  const type = cell.getAttribute("t") ?? "n";
  const value = storedValue(cell, type, shared);
  return {
    place,
    value,
    pattern: shared.patterns[Number(cell.getAttribute("s"))],
    isUncalculated: !value && (value === undefined || shared.hasStandIns) && childOf(cell, "f") !== undefined,
    isFrom1904: shared.isFrom1904 && type !== "d",
  };
}

/** A row or a cell that does not give its place follows the one before it. */
export function gridOf(sheet: Element, shared: Shared): Grid {
  const grid: Grid = { cells: [], merges: [], hiddenLines: new Set() };
  let line = 0;
  for (const row of childrenOf(childOf(sheet, "sheetData"), "row")) {
    line = Number(row.getAttribute("r")) || line + 1;
    if (isOn(row, "hidden")) grid.hiddenLines.add(line);
    let place = { line, column: -1 };
    for (const cell of childrenOf(row, "c")) {
      const address = cell.getAttribute("r");
      place = address ? placeOf(address) : { line: place.line, column: place.column + 1 };
      grid.cells.push(cellOf(cell, place, shared));
    }
  }
  for (const merge of childrenOf(childOf(sheet, "mergeCells"), "mergeCell")) {
    const [, from, to] = /^(\S+\d):(\S+\d)$/.exec(merge.getAttribute("ref") ?? "") ?? [];
    if (from && to) grid.merges.push({ from: placeOf(from), to: placeOf(to) });
  }
  return grid;
}
