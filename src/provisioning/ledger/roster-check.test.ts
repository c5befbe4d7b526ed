import fc from "fast-check";
import { expect, test } from "vitest";
import { hash } from "../../../test-support/ledger-contract.ts";
import { unitsAt } from "../../../test-support/service/stations.ts";
import { parseRoster } from "../roster/read-roster.ts";
import { ledgerRoster } from "./ledger-roster.ts";
import { memoryStore } from "./memory-store.ts";
import { checkRoster } from "./roster-check.ts";
import { storedLedger } from "./stored-ledger.ts";

const rosterOf = (...rows) => parseRoster(["serial,name,region", ...rows].join("\n"), "units.csv");
const FIRST = ["000101,Hall,EU", "000102,007,EU", "000103,Attic,EU", "000104,Cellar,US"];

/** A ledger in which the first rows of the roster have passed. */
async function ledgerAfter(count, rows = FIRST) {
  const [ledger, roster] = [storedLedger(memoryStore()), ledgerRoster(rosterOf(...rows))];
  await ledger.addRoster(roster);
  const { claim } = unitsAt(() => ledger, roster);
  for (let done = 0; done < count; done++) {
    const { serial, tag, values } = await claim({});
    await ledger.confirm(serial, tag);
    await ledger.claimCertificates({ serial, tag, certificates: [hash(done)] });
    await ledger.finish({ id: serial, outcome: "pass", steps: [], profile: {}, unit: { serial, tag, values } });
  }
  return ledger;
}

const REFUSED = [
  ["a serial has lost its zeros", ["101,Hall,EU", "105,Porch,EU"], /line 2, serial: 101 differs only .* from 000101/],
  ["a serial has gained zeros", ["0000102,Porch,EU"], /0000102 differs only .* from 000102/],
  ["a value has lost its zeros", ["000102,7,EU"], /line 2, name: The unit 000102 was given "007"/],
  ["cells are exchanged", ["000101,Attic,EU", "000103,Hall,EU"], /line 3, name: 000103 would get "Hall", .* 000101/],
  ["two passed units' cells are exchanged", ["000101,007,EU", "000102,Hall,EU"], /000101 would get "007"/],
];

test.each(REFUSED)("refuses a roster in which %s", async (_, rows, words) => {
  await expect(checkRoster(await ledgerAfter(2), rosterOf(...rows))).rejects.toThrow(words);
});

test.each(REFUSED)("refuses it too if only the records hold the values, when %s", async (_, rows, words) => {
  const ledger = await ledgerAfter(2);
  const claims = async () => (await ledger.claims()).map(({ values: _, ...claim }) => claim);
  await expect(checkRoster({ ...ledger, claims }, rosterOf(...rows))).rejects.toThrow(words);
});

test.each([
  ["a corrected value", ["000101,Lobby,EU"], 'was given "Hall", but the roster now says "Lobby".'],
  ["a changed column", ["000101,Hall,US", "000102,007,US", "000103,Attic,EU"], '"US". Rows like this: 2.'],
  ["a name of an earlier batch", ["000201,Hall,EU", "000202,Porch,EU"], 'would get "Hall", which the unit 000101'],
  ["serials with and without zeros", [...FIRST, "101,Porch,EU"], "differs only in its leading zeros"],
])("warns of %s", async (_, rows, words) => {
  const { warnings } = await checkRoster(await ledgerAfter(2), rosterOf(...rows));
  expect(warnings).toMatchObject([{ message: expect.stringContaining(words) }]);
});

test("lets a new row have the name of a scrapped unit", async () => {
  const ledger = await ledgerAfter(1);
  const [{ serial, tag }] = await ledger.claims();
  await ledger.settle({ serial, tag, verdict: "scrap", by: "Ada", at: "2026-01-01" });
  expect((await checkRoster(ledger, rosterOf("000101,,EU", "000105,Hall,EU"))).warnings).toEqual([]);
});

test("refuses a row whose certificate another unit has", async () => {
  const [ledger, roster] = [await ledgerAfter(2), rosterOf(...FIRST)];
  const ownOf = (serial) => [hash(Number(serial) - 101)];
  expect((await checkRoster(ledger, roster, ownOf)).claims).toHaveLength(2);
  await expect(checkRoster(ledger, roster, (serial) => ownOf(serial === "000104" ? "102" : serial))).rejects.toThrow(
    "line 5: In the ledger, the certificate or key of 000104 belongs to 000102.",
  );
});

test("takes the same rows in any order, and refuses any exchange that moves a passed unit's name", async () => {
  const rowsWith = (names) => names.map((name, at) => `SN${at},Room ${name},EU`);
  const names = [0, 1, 2, 3, 4, 5];
  const property = fc.asyncProperty(fc.shuffledSubarray(names, { minLength: 6 }), fc.nat(6), async (order, passed) => {
    const ledger = await ledgerAfter(passed, rowsWith(names));
    expect((await checkRoster(ledger, rosterOf(...order.map((at) => rowsWith(names)[at])))).warnings).toEqual([]);
    const isRefused = await checkRoster(ledger, rosterOf(...rowsWith(order))).then(
      () => false,
      () => true,
    );
    expect(isRefused).toBe(order.slice(0, passed).some((name, at) => name !== at));
  });
  await fc.assert(property, { numRuns: 40 });
});
