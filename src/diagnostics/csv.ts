import Papa from "papaparse";

/** What a spreadsheet would run as a formula. Numbers are passed as numbers, so a negative one is not touched. */
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;

/** A table as CSV that a spreadsheet opens as UTF-8, and in which text stays text. */
export function toCsv(
  head: readonly string[],
  rows: readonly (readonly (string | number | null | undefined)[])[],
): string {
  return `\ufeff${Papa.unparse([head, ...rows], { escapeFormulae: FORMULA })}\r\n`;
}
