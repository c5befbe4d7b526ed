import fc from "fast-check";
import { expect, test } from "vitest";
import { PackedRows } from "./packed-rows.ts";
import { rowById, TrafficLog } from "./traffic-log.ts";

const row = (id, rest) => ({ id, at: 0, kind: "event", name: "", summary: `row ${id}`, hex: "", ...rest });
const listed = (rows, length = rows.length) => Array.from({ length }, (_, index) => rows.at(index));
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });

test("packed rows come back as they were, whatever their text", () => {
  const text = fc.oneof(fc.string({ unit: "binary" }), fc.constant("\ufeff😀"));
  const time = maybe(fc.double({ noNaN: true }));
  const anyRow = fc.record({
    id: fc.maxSafeNat(),
    at: time,
    kind: fc.constantFrom("command", "response", "event", "junk", "note"),
    from: fc.constantFrom(undefined, "host", "module"),
    name: text,
    summary: text,
    hex: text,
    failed: maybe(fc.constant(true)),
    pair: maybe(fc.maxSafeNat()),
    latencyMs: time,
    unmasked: maybe(fc.record({ summary: text, hex: text })),
  });
  fc.assert(
    fc.property(fc.array(anyRow), (rows) => void expect(listed(new PackedRows(rows), rows.length)).toEqual(rows)),
  );
});

test("each snapshot holds the newest rows of its moment, whatever comes later", () => {
  const sizes = fc.integer({ min: 1, max: 12 });
  const property = fc.property(sizes, sizes, fc.array(fc.nat(30)), (limit, packSize, batches) => {
    const log = new TrafficLog(limit, packSize);
    const all = [];
    const moments = batches.map((length) => {
      const rows = Array.from({ length }, (_, index) => row(2 * (all.length + index)));
      all.push(...rows);
      log.append(rows, 0);
      return [log.rows, all.slice(-limit)];
    });
    for (const [snapshot, expected] of moments) {
      expect(listed(snapshot)).toEqual(expected);
      expect(all.flatMap(({ id }) => rowById(snapshot, id) ?? rowById(snapshot, id + 1) ?? [])).toEqual(expected);
    }
  });
  fc.assert(property);
});

test.each([1, 2, 3, 4])("links a command to its response, in packs of %i", (packSize) => {
  const log = new TrafficLog(10, packSize);
  log.append([row(1, { kind: "command" }), row(2)], 0);
  log.append([row(3, { kind: "response", pair: 1 })], 0);
  expect(listed(log.rows).map(({ pair }) => pair)).toEqual([3, undefined, 1]);
});
