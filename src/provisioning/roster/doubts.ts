import { parseMac } from "../../protocol/address.ts";
import { harmless } from "../../protocol/text.ts";
import { type Finding, quoted } from "../findings.ts";
import { AS_TEXT, mayBeRounded } from "./cells.ts";
import { columnName, type RosterRow } from "./roster.ts";

const MAC_HEADING = /(^|_)(mac|macaddr|macaddress|eui_?48)\d*(_|$)/;
const FLOAT = /^\d+[.,]0+$/;

/** A date with its time has twelve digits too, and a space. */
const looksLikeMac = (cell: string): boolean =>
  cell.length <= 17 && /^\S*[:.-]\S*$/.test(cell) && Boolean(parseMac(cell));

function hidesCharacter(cell: string): boolean {
  if (!/[^ -~\n\t]/.test(cell)) return false;
  const oneLine = cell.replace(/[\n\t]/g, "");
  return harmless(oneLine) !== oneLine;
}

/** What is read as it stands, but is probably not what was meant. No message shows a free cell, which may be secret. */
export function doubtsAbout(rows: readonly RosterRow[], headings: readonly string[]): Finding[] {
  const doubts: Finding[] = [];
  const float = rows.find(({ serial }) => FLOAT.test(serial));
  if (float) {
    const cause = "looks like a whole number that a program has saved as a decimal, and a unit would get it so.";
    doubts.push({ line: float.line, field: "serial", message: `${quoted(float.serial)} ${cause} ${AS_TEXT}` });
  }
  const hasMacs = rows.some(({ mac }) => mac !== null);
  for (const [place, heading] of headings.entries()) {
    const field = columnName(heading);
    const doubt = (test: (cell: string) => boolean, message: string): void => {
      const row = rows.find(({ cells }) => test(cells[place] ?? ""));
      if (row) doubts.push({ line: row.line, field, message });
    };
    const first = rows.find(({ cells }) => cells[place])?.cells[place];
    if (!hasMacs && first && (MAC_HEADING.test(field) || looksLikeMac(first)))
      doubts.push({
        field,
        message: `The column ${quoted(heading)} seems to hold MACs, but only a column headed "mac" is read as that. They are not checked for duplicates, and no unit gets one as its MAC. If they are the units' MACs, change the heading to "mac".`,
      });
    doubt(hidesCharacter, "This value has a control character or an invisible one, which a unit would get too.");
    doubt(mayBeRounded, "This number has the form 1.2E+05, so a spreadsheet may have rounded it. Check its digits.");
  }
  return doubts;
}
