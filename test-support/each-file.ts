import { afterAll, expect, vi } from "vitest";

// The next test file may run in the same process.
afterAll(() => void vi.unstubAllGlobals());

/** Vitest compares bytes key by key. It still does so for those that differ, and so decides all but the plain case. */
function sameBytes(one, other) {
  const isPlain = one instanceof Uint8Array && one.constructor === other?.constructor;
  return isPlain && Buffer.compare(one, other) === 0 ? true : undefined;
}

expect.addEqualityTesters([sameBytes]);
