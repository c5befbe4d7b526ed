import { expect, test } from "vitest";
import { memoryStore } from "../ledger/memory-store.ts";
import { change } from "../ledger/store.ts";
import { keepRecord, storedLedger } from "../ledger/stored-ledger.ts";
import { allRecords, readPasses } from "./search.ts";

const IDS = Array.from({ length: 600 }, (_, at) => `r${at}`);

/** `counts` has how many records it has read by the page, and how many one at a time. */
async function countingLedger() {
  const store = memoryStore();
  for (const id of IDS) await change(store, async (draft) => keepRecord(draft, { id, outcome: "pass", unit: {} }));
  const counts = { paged: 0, single: 0 };
  async function records(...range) {
    const found = await store.records(...range);
    counts.paged += found.length;
    return found;
  }
  const ledger = storedLedger({ ...store, records });
  const record = (id) => ++counts.single && ledger.record(id);
  return { ledger: { ...ledger, record }, counts };
}

test("reading all records reads hardly any twice", async () => {
  const { ledger, counts } = await countingLedger();
  const ids = [];
  for await (const { id } of allRecords(ledger)) ids.push(id);
  expect(ids).toEqual(IDS.toReversed());
  expect(counts.paged).toBeLessThan(IDS.length + 5);
});

test.each([
  [IDS.slice(3), { single: 20 }],
  [IDS.slice(0, 3), { paged: 0 }],
])("many passes are read by the page, and a few one at a time (%#)", async (ids, wanted) => {
  const { ledger, counts } = await countingLedger();
  const found = await readPasses(ledger, [...ids, "unknown"], ({ id }) => id.toUpperCase());
  expect(found).toEqual(new Map(ids.map((id) => [id, id.toUpperCase()])));
  expect(counts).toMatchObject(wanted);
});
