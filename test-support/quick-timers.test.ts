import { expect, test, vi } from "vitest";
import { onFakeClock } from "./rig.ts";

onFakeClock();

test("runs timers that are due together in the order of their making, also when the time is set", () => {
  const ran = [];
  const first = setTimeout(() => ran.push("cleared"), 10);
  setInterval(() => ran.push("earlier"), 10);
  clearTimeout(first);
  vi.setSystemTime(0);
  setTimeout(() => ran.push("later"), 10);
  vi.advanceTimersByTime(20);
  expect(ran).toEqual(["earlier", "later", "earlier"]);
});

test("clears no other timer in place of one that has run", () => {
  const old = setTimeout(() => {}, 1);
  vi.advanceTimersByTime(1);
  setTimeout(() => {}, 1);
  clearTimeout(old);
  expect(vi.getTimerCount()).toBe(1);
});
