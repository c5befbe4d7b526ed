import type { Ledger, Line } from "./ledger.ts";

const NOBODY_ELSE: Line = {
  nameOf: (station) => station,
  answersFor: () => true,
  isOffline: () => false,
  checkIn: async () => undefined,
  onApprovals: () => () => {},
  time: async () => undefined,
  tolerance: async () => () => false,
  announce: async () => ({}),
};

/** A ledger that is not reached as one station among others. All that is in it counts as its user's own work. */
export function standalone<Calls extends Omit<Ledger, "line" | "own">>(calls: Calls): Calls & Ledger {
  return {
    ...calls,
    line: NOBODY_ELSE,
    get own() {
      return this;
    },
  };
}
