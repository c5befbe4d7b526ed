import type { Device } from "../../../device/device.ts";
import type { Claim, Ledger } from "../../ledger/ledger.ts";
import type { Plan, Recipe } from "../../profile/plan.ts";
import type { Measure, StepHeading } from "../step-log.ts";
import type { Identity } from "../unit.ts";
import type { Run } from "./run.ts";

export interface Change {
  what: string;
  /** Null if there is none. */
  before: string | null;
  after: string;
}

/** A unit in a dry run. It may be read, and nothing else. */
export interface PreviewedUnit {
  plan: Plan;
  ledger: Ledger;
  device: Device;
  found: Identity;
  claim: Claim;
  recipe: Recipe;
  signal?: AbortSignal;
  warn(message: string): void;
}

export interface Measuring {
  /** The names of the measurements. The attempt is an error if one of them is not taken. */
  measures(run: Run): readonly string[];
  run(run: Run, measure: Measure): Promise<unknown>;
}

/** One step of the work on a unit: of an attempt, or of a change. */
export interface UnitStep<On> extends StepHeading {
  /** The unit's identity is checked after every step, and also before one that writes. */
  writes: boolean;
  /** A test must hold something against a limit. */
  isTest?: boolean;
  applies(run: On): boolean;
  /** The names of the measurements. The work is an error if one of them is not taken. */
  measures(run: On): readonly string[];
  /** `run` gives "skipped" if it has found that there is nothing to do. */
  run(run: On, measure: Measure): Promise<"skipped" | undefined>;
  afterFailure?(run: On, cause: unknown): Promise<void>;
}

/** One step of an attempt. The dry run, the run and the record all derive from these. */
export interface Step extends UnitStep<Run> {
  /** The station itself decides what it measures, so the spread of that says nothing of the units. */
  hasNoFigures?: true;
  /** Called when the attempt starts, for slow work that needs no unit and can go on meanwhile. */
  prepare?(run: Run): void;
  /** What it would change. */
  preview(unit: PreviewedUnit): Promise<Change[]>;
  /** Proves, after the last reset, that what it wrote has lasted. */
  readBack?: Measuring;
}

export const always = (): boolean => true;
export const nothing = (): [] => [];
export const noChanges = async (): Promise<Change[]> => [];
