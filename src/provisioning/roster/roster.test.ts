import fc from "fast-check";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { rosterFixture } from "../../../test-support/rosters.ts";
import { describeFinding, Invalid } from "../findings.ts";
import { rosterOfRange } from "./range.ts";
import { parseRoster, readRoster, readRosterFile } from "./read-roster.ts";
import { valuesOf } from "./roster.ts";

const units = (roster) => roster.rows.map((row) => ({ serial: row.serial, mac: row.mac, ...valuesOf(roster, row) }));
const warningsOf = (roster) => roster.warnings.map(describeFinding);
const CLEAN = "serial,mac,device name\n007,00:0b:57:00:00:0a,Café\n008,,Hall\n";
const UNITS = [
  { serial: "007", mac: "00:0b:57:00:00:0a", device_name: "Café" },
  { serial: "008", mac: null, device_name: "Hall" },
];

test.each(
  Object.entries({
    "as it is": Buffer.from(CLEAN),
    "with a BOM": Buffer.from(`\ufeff${CLEAN}`),
    "in UTF-16 with tabs": Buffer.from(`\ufeff${CLEAN.replaceAll(",", "\t")}`, "utf16le"),
    "with semicolons": Buffer.from(CLEAN.replaceAll(",", ";").replaceAll("\n", "\r\n")),
    "with a sep= line": Buffer.from(`sep=^\r${CLEAN.replaceAll(",", "^").replaceAll("\n", "\r")}`),
    "with a title and empty rows": Buffer.from(`Batch 7, serials,,\n\n${CLEAN.replace("\n008", "\n,,\n\n008")},,\n`),
    "with other headings": Buffer.from(CLEAN.replace(/.*/, " Serial No. , MAC-Address,DeviceName,")),
    "in a fence": Buffer.from(["```csv", CLEAN, "```"].join("\n")),
    "with dashes": Buffer.from(CLEAN.replaceAll(":", "-").replace("0a", "0A")),
    "with bare MACs and guarded zeros": Buffer.from(CLEAN.replaceAll(":", "").replace("007", '="007"')),
  }),
)("reads a roster %s", (_, bytes) => {
  expect(units(readRoster(bytes, "units.csv"))).toEqual(UNITS);
});

test.each([
  ["serial\nA1\n\na1", 'line 4, serial: "a1" is a duplicate of line 2'],
  ["serial,mac\n1,000b57000001\n2,00-0B-57-00-00-01", "line 3, mac: 00:0b:57:00:00:01 is a duplicate of line 2"],
  ["Title\nserial;mac\n1;01:00:5e:00:00:01", "line 3, mac: 01:00:5e:00:00:01 is a multicast"],
  ["serial,mac\n1,00:0b:57:ff:ff:ff", "line 2, mac: 00:0b:57:ff:ff:ff is what a module without a MAC"],
  ["serial\n1.2E+11", /line 2, serial: .* spreadsheet/],
  ["serial;mac\n1;1,2E+11", /line 2, mac: .* spreadsheet/],
  ["serial,mac\n1,1157000001", /line 2, mac: .* leading zeros/],
  ['serial,note\n1,"two\nlines"\n2,4.5E+15', /line 4, note: A spreadsheet/],
  ["serial,note\n,x", "line 2, serial: The serial is missing"],
  ["serial,note\n1,a,b", "line 2: Column 3 has a value but no heading"],
  ['serial,note\n1,"open\n2,x', "line 2: A quotation mark is not closed"],
  ["serial\n1\nSerial\n2", "line 3, serial: The header is repeated"],
  ["serial,MAC,mac\n1,,", "line 1, mac: Two columns"],
  ["serial\nA\u200b1", "invisible"],
  ["serial,count\n1,2\nTotal,2", /line 3, serial: .* a total/],
  ["serial\nA1\n(1 row)", /line 3, serial: .* a note/],
  ["serial,room\nA1,Hall\n\nConfidential", /line 4, serial: .* a note/],
  ["serial,room\nA1,Hall\n\nPrinted on Jan 5, 2026", /line 4, serial: .* a note/],
  ["serial\nnan", 'line 2, serial: "nan" is what a program writes'],
  ["serial,a\n1,\\N", "line 2, a: A database"],
  ["serial,a\n1,#¡VALOR!", "line 2, a: A spreadsheet"],
  ["serial,a\n1,#Н/Д", "line 2, a: A spreadsheet"],
  ["serial,a\n1,#DIV/0!", "line 2, a: A spreadsheet"],
  ["1,2\n3,4", "No header"],
  ["serial\n", "no units"],
])("refuses %j", (text, message) => {
  expect(() => parseRoster(text, "units.csv")).toThrow(message);
});

test("gives back whatever a spreadsheet has quoted, and fails on any text only by refusing it", () => {
  const notes = fc.array(fc.string({ unit: fc.constantFrom(...'ab,;"\t\n é') }), { minLength: 1 });
  fc.assert(
    fc.property(notes, fc.constantFrom(",", ";", "\t"), (cells, delimiter) => {
      const text = Papa.unparse([["serial", "note"], ...cells.map((cell, at) => [at, cell])], { delimiter });
      expect(units(parseRoster(text, "t")).map(({ note }) => note)).toEqual(cells.map((cell) => cell.trim()));
      try {
        parseRoster(`serial${cells.join("")}`, "t");
      } catch (error) {
        expect(error).toBeInstanceOf(Invalid);
      }
    }),
    { numRuns: 400 },
  );
});

test.each([
  ["excel-windows-1252.csv", [{ serial: "SN1", mac: null, room: "Chef’s – 5€" }]],
  ["markdown.md", [{ serial: "SN1", mac: "02:57:47:00:00:01" }]],
  ["two-row-head.csv", [{ serial: "SN1", mac: "02:57:47:00:00:01" }]],
  ["space-after-comma.csv", [{ room: "Hall" }, { room: "Attic" }]],
  ["exponent.csv", [{ offset: "1.5E+00" }, { offset: "1.23425E+03" }, { offset: "-7.5E-01", built: "2026-11-02" }]],
])("keeps every value of %s", (name, wanted) => {
  expect(units(readRoster(rosterFixture(name), name, "1252"))).toMatchObject(wanted);
});

test.each([
  ["note-row.csv", [4]],
  ["sql-null.csv", [2, 3]],
  ["de-error.csv", [2, 3, 4, 5, 6]],
])("refuses %s, with the lines", async (name, lines) => {
  await expect(readRosterFile(rosterFixture(name), name)).rejects.toMatchObject({
    findings: lines.map((line) => ({ line })),
  });
});

test.each([
  [rosterFixture("mac-heading-wifi.csv"), /^wi_fi_mac: The column "WiFi MAC" seems to hold MACs/],
  [Buffer.from("serial,address\n1,\n2,02-57-47-00-00-01"), /^address: .* seems to hold MACs/],
  [rosterFixture("float-serial.csv"), /^line 2, serial: "1001.0" .* saved as a decimal/],
  [rosterFixture("controls.csv"), /^line 2, room: .* control character/],
  [Buffer.from("serial,pin\n1,1.5E+00\n2,1.23E+08"), /^line 3, pin: .* may have rounded/],
])("warns of roster %#, and names the column and the cause", (bytes, warning) => {
  expect(warningsOf(readRoster(bytes, "t"))).toEqual([expect.stringMatching(warning)]);
});

test("does not take a date with its time for a MAC", () =>
  expect(warningsOf(readRoster(Buffer.from("serial,made\n1,2026-03-04 06:30"), "t"))).toEqual([]));

test.each([
  "serial,mac,bt mac\n1,025747000001,02:57:47:00:01:01",
  "serial\nLab unit 1\n\nLab unit 2",
  "serial\nA1\nUnit 2\nSPARE",
  "serial,room\nA1,Hall\nGolden sample 1,Lab",
  'serial,a,b,c,d\n1,None,#1,#FF0000,="NULL"',
])("finds nothing wrong with %j", (text) => {
  expect(parseRoster(text, "t").warnings).toEqual([]);
});

test.each([
  ["Markdown", '| serial | room |\n|:-|--:|\n| 1 | a \\| "b" |', 'a | "b"'],
  ["psql", " serial | room\n--------+------\n 1      | a", "a"],
  ["mysql", "+---+---+\n| serial | room |\n+---+---+\n| 1 | a |\n+---+---+", "a"],
  ["sqlcmd", "serial,room\n------,----\n1,a", "a"],
  ["a person", '"serial", "room"\n"1",  "a, ""b"", "" c""\nd" ', 'a, "b", " c"\nd'],
])("reads a table as %s writes it", (_, text, room) => {
  expect(units(parseRoster(text, "t"))).toEqual([{ serial: "1", mac: null, room }]);
});

test("keeps every row and line number of a file that it reads in many pieces", () => {
  const notes = Array.from({ length: 9000 }, (_, at) => (at === 4000 ? "x".repeat(300_000) : `é, "${at}"\n;`));
  const text = Papa.unparse([["serial", "note"], ...notes.map((note, at) => [`\ufeff${at}`, note])], {
    quotes: [false, true],
  });
  const { rows } = parseRoster(text.replaceAll('"\ufeff', "\ufeff").replace(/(?<=\ufeff\d+)"?,/g, ", "), "t");
  expect(rows.map(({ cells }) => cells[0])).toEqual(notes);
  expect(rows.at(-1)).toMatchObject({ serial: "8999", line: 2 + 8999 * 2 - 1 });
});

test("reads the code page that is chosen, and never guesses one", () => {
  const czech = Buffer.from("serial,room\n1,Kuchy\xf2 \x9e", "latin1");
  const read = (bytes, encoding) => readRoster(bytes, "t", encoding);
  for (const name of ["1250", "cp1250", "Windows-1250"])
    expect(read(czech, name)).toMatchObject({ rows: [{ cells: ["Kuchyň ž"] }], warnings: [] });
  expect(read(Buffer.from("serial,room\n1,\x93\xfa\x96\x7b", "latin1"), "932").rows[0].cells).toEqual(["日本"]);
  expect(() => read(czech)).toThrow(/line 2: A character is not valid in UTF-8.*--encoding/);
  for (const mark of ["", "\ufeff"]) expect(read(Buffer.from(mark + CLEAN), "1250").rows[0].cells).toEqual(["Café"]);
  expect(read(Buffer.from(CLEAN, "utf16le"), "utf-16le").rows[0].cells).toEqual(["Café"]);
  expect(() => read(czech, "utf-8")).toThrow("line 2: A character is not valid in UTF-8");
  expect(() => read(Buffer.from("serial,room\r\r\n1,\x9d", "latin1"), "1252")).toThrow(
    /line 2: .* Choose its code page/,
  );
  expect(() => read(Buffer.from("serial,room\n1,a\0b"))).toThrow("line 2: The control character \\x00");
  expect(() => read(czech, "klingon")).toThrow("is not known");
});

test("counts a range up with its zeros and its MACs", () => {
  expect(units(rosterOfRange("A7-099x .. A7-100x", "02-00-00-00-00-FF"))).toEqual([
    { serial: "A7-099x", mac: "02:00:00:00:00:ff" },
    { serial: "A7-100x", mac: "02:00:00:00:01:00" },
  ]);
  expect(() => rosterOfRange("A1..B9")).toThrow("not a range");
  expect(() => rosterOfRange("A9..A1")).toThrow("ends before");
  expect(() => rosterOfRange("1..009")).toThrow("leading zeros");
  expect(() => rosterOfRange("0..1000000")).toThrow("1,000,000 rows");
  expect(() => rosterOfRange("1..5", "02:00:00:ff:ff:fd")).toThrow("without a MAC");
});
