import { format, getFormatInfo } from "numfmt";
import { THAI } from "./built-in-formats.ts";
import { AS_TEXT } from "./cells.ts";
import type { Cell } from "./xlsx-sheet.ts";

/** A spreadsheet keeps 15 digits of a number. */
const EXACT_BELOW = 1e15;
const DAYS_FROM_1900_TO_1904 = 1462;
/** These two formats look different on each computer, as its region says. */
const REGIONAL: Readonly<Record<string, string>> = { "m/d/yy": "yyyy-mm-dd", "m/d/yy h:mm": "yyyy-mm-dd hh:mm" };
const OPTIONS = { nbsp: false, throws: true, dateErrorNumber: false };

function shownNumber(value: number, { pattern, isFrom1904 }: Cell): string {
  // Without a format, a spreadsheet shortens a number to fit its column. All its digits are meant.
  if (!pattern || pattern === "@") return String(Number(value.toPrecision(15)));
  const { type } = getFormatInfo(pattern);
  const isShifted = isFrom1904 && (type === "date" || type === "datetime");
  return format(REGIONAL[pattern] ?? pattern, isShifted ? value + DAYS_FROM_1900_TO_1904 : value, OPTIONS);
}

/** A cell's text as a spreadsheet shows it, or why that is not known. */
export function shownValue(cell: Cell): string | { why: string } {
  const { value, pattern } = cell;
  if (cell.isUncalculated)
    return { why: "has a formula that was never calculated. Open the workbook in a spreadsheet, and save it." };
  if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
  if (typeof value === "number" && !(Math.abs(value) < EXACT_BELOW))
    return { why: `has a number of more than 15 digits, and a spreadsheet keeps only 15. ${AS_TEXT}` };
  if (pattern === THAI && typeof value === "number")
    return { why: `has a Thai format, which cannot be read. ${AS_TEXT}` };
  try {
    if (typeof value === "number") return shownNumber(value, cell);
    const text = (value ?? "").replace(/\r\n?/g, "\n");
    return text && pattern?.includes("@") ? format(pattern, text, OPTIONS) : text;
  } catch {
    return { why: `has a number format that cannot be read. ${AS_TEXT}` };
  }
}
