import { expect, test } from "vitest";
import { Random } from "../simulator/random.ts";
import { LONGEST_RUN, RunSet } from "./run-set.ts";

test("holds exactly the runs that were added, also of zeros and after it has grown", () => {
  const random = new Random(1);
  const bytes = random.bytes(3000).map((byte) => [0, 0, 1, 0xff][byte & 3]);
  const runs = new RunSet();
  const added = new Set();
  const wrong = [];
  for (let step = 0; step < 6000; step++) {
    const length = random.between(4, LONGEST_RUN);
    const start = random.between(0, bytes.length - length);
    const run = bytes.subarray(start, start + length).join();
    if (runs.has(bytes, start, length) !== added.has(run)) wrong.push(run);
    runs.add(bytes, start, length);
    added.add(run);
  }
  expect(wrong).toEqual([]);
  expect(added.size).toBeGreaterThan(1000);
});
