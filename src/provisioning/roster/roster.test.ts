import fc from "fast-check";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { Invalid } from "../findings.ts";
import { rosterOfRange } from "./range.ts";
import { parseRoster, readRoster } from "./read-roster.ts";
import { valuesOf } from "./roster.ts";

const units = (roster) => roster.rows.map((row) => ({ serial: row.serial, mac: row.mac, ...valuesOf(roster, row) }));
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
    "in Windows-1252 with semicolons": Buffer.from(CLEAN.replaceAll(",", ";").replaceAll("\n", "\r\n"), "latin1"),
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

test("says when it has had to guess the code page", () => {
  const doubts = ["utf8", "latin1"].map((encoding) => readRoster(Buffer.from(CLEAN, encoding), "units.csv").doubt);
  expect(doubts).toEqual([undefined, expect.stringContaining("Windows-1252")]);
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
