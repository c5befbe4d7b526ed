import fc from "fast-check";
import { expect, test } from "vitest";
import { figuresOf, spreadOf } from "./figures.ts";

async function* recordsOf(rows) {
  for (const [port, value, limits = { min: 8, max: 20 }] of rows.toReversed()) {
    const measurements = [{ name: "sample", value, limits, ok: value >= 8 && value <= 20 }];
    const uptime = { id: "uptime", measurements: [{ name: "uptime", value: 2.001, limits: { min: 2 }, ok: true }] };
    const steps = [{ id: "test.adc.0", name: "ADC 0", measurements }, uptime];
    yield { station: "A", port, profile: { name: "P" }, steps };
  }
}

test("Cpk agrees with the worked example in section 6.1.6 of the NIST/SEMATECH e-Handbook of Statistical Methods", () => {
  expect(spreadOf([14, 16, 18], { min: 8, max: 20 })).toEqual({
    count: 3,
    mean: 16,
    deviation: 2,
    cpk: expect.closeTo(0.6667, 4),
  });
  expect(spreadOf([14, 16, 18], { min: 8 }).cpk).toBeCloseTo(1.3333, 4);
  expect([spreadOf([0.1, 0.1, 0.1], { min: 0 }).cpk, spreadOf([1], { min: 0 }).cpk]).toEqual([null, null]);
});

test("a bad socket comes first, failures count, and other limits are kept apart", async () => {
  const rows = [
    ["1", 14],
    ["2", 21],
    ["3", 14.5],
    ["1", 13.5],
    ["2", 19],
    ["3", 14],
    ["1", 9, { min: 5 }],
  ];
  const [other, figures] = await figuresOf(recordsOf(rows));
  expect(figures).toMatchObject({ count: 6, outside: 1, trend: [14, 21, 14.5, 13.5, 19, 14] });
  expect([figures.sockets[0], other.count]).toMatchObject([{ port: "2", mean: 20, cpk: 0 }, 1]);
});

test("the time that the station itself waits gets no figures", async () =>
  expect(await figuresOf(recordsOf([["1", 14]]))).toMatchObject([{ step: "ADC 0" }]));

test("a histogram holds every value once", () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.integer({ min: -50, max: 50 }), { minLength: 1, maxLength: 300 }), async (values) => {
      const [{ histogram, trend }] = await figuresOf(recordsOf(values.map((value) => ["1", value])));
      expect([histogram.counts.reduce((a, b) => a + b), trend.length <= 100]).toEqual([values.length, true]);
    }),
  ));
