import fc from "fast-check";
import { expect, test } from "vitest";
import { textOf } from "../protocol/text-buffer.ts";
import { LineTimes } from "./line-times.ts";

test.each([false, true])("words each time as the platform does, in any order (dated: %s)", (isDated) => {
  const anyStep = fc.oneof(
    fc.constantFrom(-60_001, -60_000, -1, 0, 59_999, 60_000),
    fc.double({ min: -200_000, max: 200_000, noNaN: true }),
    fc.integer(),
  );
  fc.assert(
    fc.property(fc.constantFrom(0, 1_800_000_000_000), fc.array(anyStep), (start, steps) => {
      const times = new LineTimes({}, isDated);
      for (const at of steps.map((step) => start + step)) {
        const date = new Date(at);
        const time = date.toTimeString().slice(0, 8) + date.toISOString().slice(-5, -1);
        expect(textOf((out) => times.add(out, at))).toBe(isDated ? `${date.toLocaleDateString("sv")} ${time}` : time);
      }
    }),
  );
});
