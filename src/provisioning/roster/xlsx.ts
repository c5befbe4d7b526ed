import type { Element } from "@borgar/simple-xml";
import { ZipTooLarge } from "../../archive/zip.ts";
import { messageOf } from "../../protocol/failure.ts";
import { Invalid } from "../findings.ts";
import { childOf, childrenOf, isOn, WorkbookParts } from "./workbook-parts.ts";
import { type Grid, gridOf, patternsIn, type Shared, textOf, unescaped } from "./xlsx-sheet.ts";

const TOO_LARGE =
  "This workbook is too large. One may unpack to at most 24 MiB, and hold about 200,000 cells in all its sheets. Save the roster's sheet as CSV in UTF-8.";
const NOT_XLSX = "This is a ZIP archive, but not an XLSX workbook. Save the roster as XLSX or CSV.";

export interface Sheet {
  name: string;
  isHidden: boolean;
  /** Only now are its cells read. */
  read(): Grid;
}

function reading<Result>(file: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const damaged = `This workbook is damaged (${messageOf(error).slice(0, 100)}). Save it again, as XLSX or CSV.`;
    throw new Invalid(file, [{ message: error instanceof ZipTooLarge ? TOO_LARGE : damaged }]);
  }
}

function sheetsOfParts(parts: WorkbookParts, file: string): Sheet[] | undefined {
  const main = parts.relationsOf("/").find(({ type }) => type === "officeDocument")?.path;
  const workbook = main?.endsWith(".xml") ? parts.root(main) : undefined;
  if (!main || workbook?.localName !== "workbook") return undefined;
  const relations = parts.relationsOf(main);
  function partOfType(wanted: string): Element | undefined {
    const relation = relations.find(({ type }) => type === wanted);
    return relation && parts.root(relation.path);
  }
  let shared: Shared | undefined;
  function read(id: string | null): Grid {
    const relation = relations.find((each) => each.id === id);
    if (!relation) throw new Error("a sheet is missing");
    shared ??= {
      strings: childrenOf(partOfType("sharedStrings"), "si").map(textOf),
      patterns: patternsIn(partOfType("styles")),
      isFrom1904: isOn(childOf(workbook, "workbookPr"), "date1904"),
      hasStandIns: isOn(childOf(workbook, "calcPr"), "fullCalcOnLoad"),
    };
    return gridOf(parts.root(relation.path), shared);
  }
  return childrenOf(childOf(workbook, "sheets"), "sheet").map((sheet) => ({
    name: unescaped(sheet.getAttribute("name") || `Sheet${sheet.getAttribute("sheetId")}`),
    isHidden: /^(hidden|veryHidden)$/.test(sheet.getAttribute("state") ?? ""),
    read: () => reading(file, () => read(sheet.getAttribute("r:id"))),
  }));
}

/** Opens an XLSX workbook within the limits. */
export function sheetsIn(bytes: Uint8Array, file: string): Sheet[] {
  const sheets = reading(file, () => sheetsOfParts(new WorkbookParts(bytes), file));
  if (!sheets) throw new Invalid(file, [{ message: NOT_XLSX }]);
  return sheets;
}
