import type { Timers } from "../../timers.ts";

/** `setTimeout` fires at once if it is given more. */
const LONGEST_MS = 2 ** 31 - 1;

/** Runs `work` when `performance.now()` reaches `due`, however far off that is. */
export function runAt(timers: Timers, due: number, work: () => void): void {
  const left = Math.max(0, Math.ceil(due - performance.now()));
  timers.after(Math.min(left, LONGEST_MS), left > LONGEST_MS ? () => runAt(timers, due, work) : work);
}
