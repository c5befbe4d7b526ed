import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, vi } from "vitest";
import "./quick-timers.ts";

// A station keeps notes under ~/.wgm, which must not be those of the person who runs the tests.
const home = mkdtempSync(join(tmpdir(), "wgm-home-"));
Object.assign(process.env, { HOME: home, USERPROFILE: home });
afterAll(() => rmSync(home, { recursive: true, force: true }));

// The next test file may run in the same process.
afterAll(() => void vi.unstubAllGlobals());

/** Vitest compares bytes key by key. It still does so for those that differ, and so decides all but the plain case. */
function sameBytes(one, other) {
  const isPlain = one instanceof Uint8Array && one.constructor === other?.constructor;
  return isPlain && Buffer.compare(one, other) === 0 ? true : undefined;
}

expect.addEqualityTesters([sameBytes]);
