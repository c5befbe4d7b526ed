import fc from "fast-check";
import { expect, test } from "vitest";
import { cacheInMemory } from "../../../test-support/roster-cache.ts";
import { CACHED_FROM, keepRoster, rosterIn } from "./cached-roster.ts";
import { indexed, rowWithMac, rowWithSerial } from "./find-rows.ts";

const FILLER = Array.from({ length: CACHED_FROM }, (_, at) => ({ serial: `SN${at}`, mac: null, cells: [] }));

test("a roster comes back from its cache as it went in, and its rows are found", async () => {
  const text = fc.string({ unit: "binary" });
  const units = fc.uniqueArray(fc.record({ number: fc.nat(), cells: fc.array(text), line: fc.nat() }), {
    selector: ({ number }) => number,
    minLength: 40,
  });
  const [odd] = fc.sample(units, 1);
  const rows = [...FILLER, ...odd.map(({ number, ...row }) => ({ ...row, serial: `0${number}`, mac: `m${number}` }))];
  const roster = { name: "r.csv", columns: ["a"], rows, complete: true, warnings: [{ line: 3, message: "Look." }] };
  const cache = cacheInMemory();
  await keepRoster(cache, roster);
  const back = await rosterIn(cache);
  expect({ ...back, rows: [...back.rows] }).toEqual(roster);
  expect(back.rows.at(rows.length)).toBeUndefined();
  const findable = indexed(back.rows);
  for (const row of rows.slice(-odd.length)) {
    const found = [rowWithSerial(findable, row.serial), rowWithMac(findable, row.mac)];
    expect([...found, rowWithSerial(findable, row.serial.slice(1))]).toEqual([row, row, undefined]);
  }
  for (const [topic, bytes] of [...cache.entries]) {
    cache.entries.delete(topic);
    expect(await rosterIn(cache), topic).toBeUndefined();
    cache.entries.set(topic, bytes);
  }
});

test("two keys with the same CRC-32 are told apart", () => {
  const rows = indexed(["plumless", "buckeroo"].map((mac, at) => ({ serial: `SN${at}`, mac })));
  expect(rows.indexes.mac().candidates("buckeroo")).toEqual([0, 1]);
  expect(rowWithMac(rows, "buckeroo").serial).toBe("SN1");
});
