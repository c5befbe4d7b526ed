import type { Problem } from "../../protocol/failure.ts";
import type { AttemptRecord } from "../records/record.ts";
import type { AttemptProgress } from "./attempt.ts";

export const socketName = (number: number): string => `Socket ${number}`;

export const SWAP_ADVICE = "Take this unit out, and label the unit that was here before.";

export interface LabelProgress {
  state: "printing" | "scan" | "failed";
  problem?: string;
  /** Another unit is on the port now, and must not get this label. */
  isSwapped?: boolean;
}

export interface LabelOutcome {
  /** Why a unit that has passed has no label, or none that was scanned back. */
  labelProblem?: string;
  /** It has the same label from an earlier pass. */
  keepsLabel?: boolean;
}

/** What the operator is to know of one port. */
export type Tile = {
  port: string;
} /** With `waitsForLedger` a unit is there, and is not started until the ledger can sign for it. */ & (
  | { phase: "empty"; problem?: Problem; waitsForLedger?: true }
  /** A unit waits for its label to be scanned. `problem` says what was wrong with the last scan. */
  | { phase: "waiting"; mac: string | null; problem?: Problem }
  | ({ phase: "running" } & AttemptProgress)
  /** The unit has passed, and its label is being printed, waits to be scanned, or could not be printed. */
  | ({ phase: "label"; record: AttemptRecord } & LabelProgress)
  | ({ phase: "done"; record: AttemptRecord } & LabelOutcome)
  /** The unit had passed before the station started, and was not run again. */
  | ({ phase: "passed-before"; record: AttemptRecord } & LabelOutcome)
  /** The attempt's record could not be saved, so its unit has not passed. */
  | { phase: "unsaved" }
);

export interface Tally {
  rows: number;
  passed: number;
  /** Claims whose unit has not passed. `failed` counts those of them whose unit was found bad in its last attempt. */
  inDoubt: number;
  failed: number;
  free: number;
  /** Of this run, and of the 24 hours before it. A unit counts once however often it is tried. */
  units: number;
  /** The share of those whose first attempt, and whose last, passed. */
  firstPassYield: number | null;
  finalYield: number | null;
  /** The mean time of their passes. */
  cycleMs: number | null;
}

/** Rounded down, so that 100 % means all. */
export function formatYield(share: number | null): string {
  return share === null ? "none yet" : `${Math.floor(share * 1000) / 10} %`;
}

export function formatCycle(ms: number | null): string {
  return ms === null ? "none yet" : `${(ms / 1000).toFixed(1)} s`;
}

export function describeTally(tally: Tally): [name: string, value: string][] {
  return [
    ["Passed", `${tally.passed} of ${tally.rows}`],
    ["Failed", String(tally.failed)],
    ["Unfinished", String(tally.inDoubt - tally.failed)],
    ["First-pass yield, 24 h", formatYield(tally.firstPassYield)],
    ["Final yield, 24 h", formatYield(tally.finalYield)],
    ["Cycle time", formatCycle(tally.cycleMs)],
  ];
}
