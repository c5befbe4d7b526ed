import { isRemark, matchesOf } from "./form.ts";

/**
 * Gives the function that splits the rows under this heading into cells. Saleae writes a comma that is data as `','`. Where
 * commas do not separate the cells, one in a number is its decimal mark.
 */
export function cellsUnder(heading: string): (line: string) => string[] {
  const separator = /[;\t]/.exec(heading)?.[0] ?? ",";
  const cell = new RegExp(` *(?:"((?:""|[^"])*)"|((?:'.'|[^${separator}])*?)) *${separator}`, "gy");
  return (line) => {
    const cells = matchesOf(cell, line + separator).map((match) => match[1] ?? match[2] ?? "");
    return separator === "," ? cells : cells.map((text) => text.replace(/^(-?\d+),(?=\d)/, "$1."));
  };
}

/** In a table, `#` starts a spreadsheet's error and no comment. Such a row has lost a byte. */
export function isNoRow(line: string, heading: string): boolean {
  return line === heading || (isRemark(line) && !/^#[A-Z/]+[\d!?]*[,;\t]/.test(line));
}
