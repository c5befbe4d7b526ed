import type { Claim } from "../ledger/ledger.ts";
import { isInDoubt } from "../ledger/ledger.ts";
import type { AttemptRecord } from "../records/record.ts";
import { serialKey } from "../roster/roster.ts";
import type { Tally } from "./tile.ts";

type RowState = "passed" | "inDoubt" | "scrapped";

/** Keeps the figures of a run, at a cost for each unit that does not grow with the roster. */
export class Counts {
  #rows = 0;
  readonly #states = new Map<string, RowState>();
  /** The rows whose last attempt judged the unit, and found it bad. */
  readonly #failed = new Set<string>();
  #totals = { passed: 0, inDoubt: 0, scrapped: 0 };
  /** Whether each unit's last attempt passed. */
  readonly #units = new Map<string, boolean>();
  readonly #run = { firstPasses: 0, lastPasses: 0, passes: 0, passMs: 0 };

  constructor(rows: number, claims: readonly Claim[]) {
    this.startFrom(rows, claims);
  }

  get tally(): Tally {
    const { firstPasses, lastPasses, passes, passMs } = this.#run;
    const units = this.#units.size;
    return {
      rows: this.#rows,
      passed: this.#totals.passed,
      inDoubt: this.#totals.inDoubt,
      failed: this.#failed.size,
      free: this.#rows - this.#states.size,
      units,
      firstPassYield: units > 0 ? firstPasses / units : null,
      finalYield: units > 0 ? lastPasses / units : null,
      cycleMs: passes > 0 ? Math.round(passMs / passes) : null,
    };
  }

  startFrom(rows: number, claims: readonly Claim[]): void {
    this.#rows = rows;
    this.#states.clear();
    this.#totals = { passed: 0, inDoubt: 0, scrapped: 0 };
    for (const claim of claims) this.#setState(claim.serial, isInDoubt(claim) ? "inDoubt" : (claim.state as RowState));
    this.#failed.clear();
    for (const claim of claims)
      if (isInDoubt(claim) && claim.failed !== undefined) this.#failed.add(serialKey(claim.serial));
  }

  /** What has ended elsewhere. A unit that another station is working on counts as free, as those of this one do. */
  hear(claim: Claim): void {
    if (isInDoubt(claim)) return;
    this.#failed.delete(serialKey(claim.serial));
    this.#setState(claim.serial, claim.state === "released" ? undefined : (claim.state as RowState));
  }

  /** A unit that began before a changeover may have its row from another roster. */
  add({ id, unit, outcome, durationMs, wrongScan }: AttemptRecord, isOfRoster = true): void {
    const passed = outcome === "pass";
    if (unit.serial && isOfRoster) {
      this.#setState(unit.serial, passed ? "passed" : "inDoubt");
      this.#failed[outcome === "fail" ? "add" : "delete"](serialKey(unit.serial));
    }
    // Neither says anything of the unit.
    if (outcome === "aborted" || wrongScan) return;
    const key = unit.serial ?? unit.foundMac ?? id;
    // A unit that stopped before it had a row was known by its MAC.
    const wasRowless = unit.serial && unit.foundMac && this.#units.delete(unit.foundMac);
    const before = this.#units.get(key) ?? (wasRowless ? false : undefined);
    this.#units.set(key, passed);
    this.#run.firstPasses += Number(passed && before === undefined);
    this.#run.lastPasses += Number(passed) - Number(before ?? false);
    this.#run.passes += Number(passed);
    this.#run.passMs += passed ? (durationMs ?? 0) : 0;
  }

  #setState(serial: string, state: RowState | undefined): void {
    const key = serialKey(serial);
    const before = this.#states.get(key);
    if (before) this.#totals[before]--;
    this.#states.delete(key);
    if (!state) return;
    this.#totals[state]++;
    this.#states.set(key, state);
  }
}
