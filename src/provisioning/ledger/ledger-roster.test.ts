import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { ledgerRoster } from "./ledger-roster.ts";

test.each([1, 5000])("a roster of %i rows has the id that release 0.1.0 gave it", (length) => {
  const rows = Array.from({ length }, (_, at) => ({ serial: `SN${at}`, mac: null, cells: at % 2 ? [] : ["Küche 😀"] }));
  const asStored = rows.map(({ serial, mac, cells }) => ({ serial, mac, values: { room: cells[0] ?? "" } }));
  const roster = ledgerRoster({ name: "units.csv", columns: ["room"], rows });
  expect(roster.id).toBe(createHash("sha256").update(JSON.stringify(asStored)).digest("hex"));
  expect([roster.rows.at(length - 1), roster.rows.at(length)]).toEqual([asStored.at(-1), undefined]);
});
