import fc from "fast-check";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { editedWorkbook, rosterFixture, workbookWith } from "../../../test-support/rosters.ts";
import { Invalid } from "../findings.ts";
import { readRosterFile, sheetsOf } from "./read-roster.ts";

const FORMATS = "formats-xlsxwriter.xlsx";
const read = (bytes, sheet) => readRosterFile(bytes, "units.xlsx", { sheet });
const valuesOf = ({ columns, rows }) =>
  rows.map(({ serial, mac, cells }) => [serial, mac, ...columns.map((_, at) => cells[at] ?? "")]);

test("keeps every value of a plain workbook", async () => {
  expect(valuesOf(await read(rosterFixture("roster.xlsx")))).toEqual([
    ["SN0001", "02:57:47:00:00:01", "Kitchen sensor", "1.5", "2026-03-04"],
    ["SN0002", "02:57:47:00:00:02", "Hall", "1234.25", "2026-03-14"],
    ["SN0003", "02:57:47:00:00:03", "Cellar", "-0.75", "2026-11-02"],
  ]);
});

// LibreOffice wrote the CSV file from this workbook, with "Save cell content as shown".
test.each([FORMATS, "formats-libreoffice.xlsx"])("reads each cell of %s as LibreOffice shows it", async (name) => {
  const roster = await read(rosterFixture(name), "March");
  expect(valuesOf(roster)).toEqual(valuesOf(await read(rosterFixture("formats-as-shown.csv"))));
  expect(roster.rows.slice(0, 2)).toMatchObject([{ serial: "000007", line: 4 }, { serial: "SN0008" }]);
});

test("counts dates from 1904 if the workbook does, and gives a regional date as ISO", async () => {
  const bytes = editedWorkbook(FORMATS, {
    "workbook.xml": (xml) => xml.replace("<workbookPr", '<workbookPr date1904="true"'),
    "styles.xml": (xml) => xml.replace(/formatCode="dd[^"]*"/, 'formatCode="m/d/yy"'),
  });
  const { rows } = await read(bytes, "March");
  expect(rows.slice(0, 3).map(({ cells }) => cells[2])).toEqual(["2030-03-05", "2030-11-03", "06:30"]);
});

test("takes the sheet by its name or its place, and never guesses between two", async () => {
  const bytes = rosterFixture(FORMATS);
  expect(await sheetsOf(bytes, "t")).toEqual(["March", "Notes", "April"]);
  await expect(read(bytes)).rejects.toThrow('Several sheets have a serial column: "March", "April"');
  await expect(read(bytes, "May")).rejects.toThrow('There is no sheet "May". The workbook has "March", "Notes"');
  await expect(read(bytes, "Notes")).rejects.toThrow("No header was found");
  for (const sheet of ["april", "3"])
    expect(await read(bytes, sheet)).toMatchObject({
      name: "units.xlsx (April)",
      rows: [{ serial: "A1" }, { serial: "A2" }],
      warnings: [{ line: 3, message: expect.stringContaining("hidden") }],
    });
  const hidden = editedWorkbook(FORMATS, { "workbook.xml": (xml) => xml.replace('"March"', '"March" state="hidden"') });
  expect((await read(hidden)).name).toBe("units.xlsx (April)");
  await expect(read(Buffer.from("serial\n1"), "March")).rejects.toThrow("not a workbook");
});

test("leaves out the old values that a merged cell covers", async () => {
  const { rows } = await read(workbookWith("", '<mergeCells><mergeCell ref="C2:D3"/></mergeCells>'));
  expect(rows.map(({ cells }) => cells.slice(0, 2).join())).toEqual([
    "Kitchen sensor,",
    "Kitchen sensor,",
    "Cellar,-0.75",
  ]);
});

test("gives each row the value that is merged down beside it", async () => {
  const { rows } = await read(rosterFixture("merged-cells.xlsx"));
  expect(rows.map(({ cells }) => cells[0])).toEqual(["eu", "eu", "eu", "us", "us"]);
});

test("reads the dates of East Asian regions, and leaves out phonetic text", async () => {
  const withFormats = (first, second) =>
    editedWorkbook("east-asian.xlsx", {
      "styles.xml": (xml) => xml.replace('"31"', `"${first}"`).replace('"57"', `"${second}"`),
    });
  for (const bytes of [rosterFixture("east-asian.xlsx"), withFormats(56, 27)]) {
    const { rows } = await read(bytes);
    const values = [0, 5, 6, 7, 10].map((index) => rows[index].cells[0]);
    expect(values).toEqual(["東京", "2026-12-31", "2026-12-31", "12", "東京"]);
  }
  await expect(read(withFormats(71, 57))).rejects.toThrow("Cell B7 has a Thai format");
});

test("reads cells that give no address, dates in ISO 8601, escaped text and an inherited format", async () => {
  const bytes = editedWorkbook(FORMATS, {
    "styles.xml": () =>
      '<styleSheet><cellStyleXfs><xf numFmtId="22"/></cellStyleXfs><cellXfs><xf/><xf xfId="0"/></cellXfs></styleSheet>',
    "sheet1.xml": () => {
      const text = (inner) => `<x:c t="inlineStr"><x:is>${inner}</x:is></x:c>`;
      const head = ["serial", "made", "note"].map((name) => text(`<x:t>${name}</x:t>`)).join("");
      const note = text("<x:r><x:t>a_x0042_</x:t></x:r><x:r><x:t>&amp;</x:t></x:r>");
      const cells = `<x:c><x:v>7</x:v></x:c><x:c t="d" s="1"><x:v>2026-03-04T06:30:00</x:v></x:c>${note}`;
      return `<x:worksheet xmlns:x="x"><x:sheetData><x:row>${head}</x:row><x:row hidden="true">${cells}</x:row></x:sheetData></x:worksheet>`;
    },
  });
  expect(await read(bytes, "March")).toMatchObject({
    rows: [{ serial: "7", line: 2, cells: ["2026-03-04 06:30", "aB&"] }],
    warnings: expect.arrayContaining([{ line: 2, message: expect.stringContaining("hidden") }]),
  });
});

const row = (cell) => `<row r="9"><c r="A9"><v>9</v></c>${cell}</row>`;
const stored = editedWorkbook("roster.xlsx", {}, { level: 0 });

/** A workbook whose directory gives a wrong size for its large sheet. */
function understated() {
  const bytes = workbookWith(" ".repeat(1_000_000));
  const entry = bytes.lastIndexOf("PK\x01\x02");
  const local = bytes.readUInt32LE(entry + 42);
  for (const at of [entry + 24, local + 22]) bytes.writeUInt32LE(2000, at);
  return bytes;
}

test.each(
  [
    [
      "a formula without a result",
      rosterFixture("uncalculated-openpyxl.xlsx"),
      "line 2: Cell B2 has a formula that was never",
    ],
    [
      "a formula with a writer's stand-in result",
      editedWorkbook(FORMATS, { "sheet1.xml": (xml) => xml.replace("</f><v>10</v>", "</f><v>0</v>") }),
      "line 8: Cell A8 has a formula that was never",
    ],
    [
      "a number that has lost digits",
      workbookWith(row('<c r="C9"><v>8.94E+18</v></c>')),
      "line 9: Cell C9 has a number of more",
    ],
    ["such a number in column AB", workbookWith(row('<c r="AB9"><v>1E+18</v></c>')), "Cell AB9 has"],
    ["an error", workbookWith(row('<c r="C9" t="e"><v>#N/A</v></c>')), "line 9, device_name: A spreadsheet has left"],
    [
      "a value far to the right",
      workbookWith(row('<c r="XFD9"><f t="array" ref="A1:XFD1048576">1</f><v>1</v></c>')),
      "256 columns",
    ],
    ["a changed byte", Buffer.from(stored.toString("latin1").replace("SN0002", "SN0009"), "latin1"), "is damaged"],
    ["its end cut off", stored.subarray(0, -30), "is damaged"],
    ["more bytes than it admits", understated(), "is damaged (a checksum is wrong)"],
    ["too many bytes", workbookWith(" ".repeat(24 * 1024 * 1024)), "too large"],
    ["too many elements", workbookWith("<c/>".repeat(700_000)), "too large"],
    ["too many attributes", workbookWith('<c a="" b="" c="" d=""/>'.repeat(250_000)), "too large"],
    ["no workbook in it", zipSync({ "content.xml": Buffer.from("<a/>") }), "not an XLSX workbook"],
    ["a password", Buffer.from("d0cf11e0a1b11ae1", "hex"), "or one with a password"],
  ].map(([what, bytes, message]) => ({ what, bytes, message })),
)("refuses a workbook with $what", async ({ bytes, message }) => {
  await expect(read(bytes, "1")).rejects.toThrow(message);
});

test("fails on damaged XML only by refusing it", async () => {
  const parts = fc.constantFrom("sheet1.xml", "styles.xml", "sharedStrings.xml", "workbook.xml");
  const damage = fc.string({ unit: fc.constantFrom(...'<>/"=&; 019-rcsA'), maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(parts, fc.nat(3000), fc.nat(6), damage, async (part, place, cut, added) => {
      const edit = (xml) => xml.slice(0, place % xml.length) + added + xml.slice((place % xml.length) + cut);
      const result = await read(editedWorkbook(FORMATS, { [part]: edit }), "1").catch((error) => error);
      if (!result.rows) expect(result).toBeInstanceOf(Invalid);
    }),
    { numRuns: 40 },
  );
});
