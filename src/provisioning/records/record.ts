import type { Problem } from "../../protocol/failure.ts";

export const RECORD_VERSION = 1;
export const OUTCOMES = ["pass", "fail", "error", "timeout", "aborted"] as const;

/** `fail`: the unit missed a limit. `error`: the attempt could not judge it. `aborted`: the station was stopped. */
export type Outcome = (typeof OUTCOMES)[number];

export interface Limits {
  min?: number;
  max?: number;
  equals?: string | number | boolean;
}

export interface Measurement {
  name: string;
  /** Null where nothing was found to measure. */
  value: string | number | boolean | null;
  unit?: string;
  limits?: Limits;
  ok: boolean;
}

export interface StepRecord {
  /** Stays the same whatever the step is called. Older records have none. */
  id?: string;
  name: string;
  outcome: Outcome | "skipped";
  startedAt: string;
  durationMs: number;
  measurements: Measurement[];
}

export interface UnitFacts {
  serial: string | null;
  /** The MAC that it is to leave with. */
  mac: string | null;
  /** The MAC that it reported at the start. */
  foundMac: string | null;
  tag: string | null;
  /** The roster columns that the profile uses, but for secret ones. */
  values: Record<string, string>;
  simulated: boolean;
}

/** A certificate that the unit was given. */
export interface CertificateRecord {
  subject: string;
  /** Of the file's DER. */
  sha256: string;
  /** As the module gave it. Null for one of the firmware's own that the listing does not tell from another. */
  fingerprint: string | null;
  /** How it is known that the module holds these very bytes. */
  evidence: string;
}

/** A version of a product, as an admin of a shared ledger has published it. */
export interface Approval {
  product: string;
  version: number;
}

/** One attempt on one unit. It holds no secret, and is never rewritten. */
export interface AttemptRecord {
  version: typeof RECORD_VERSION;
  id: string;
  station: string;
  /** Names the process or tab, so that another can tell whether an unfinished attempt is still running. */
  session: string;
  operator: string;
  port: string;
  profile: { name: string; hash: string; product?: string };
  /** In a shared ledger, the id of the roster, and the product's version if the station had chosen a product. */
  roster?: string;
  approval?: Approval;
  unit: UnitFacts;
  firmware: {
    before: string | null;
    after: string | null;
    /** Null unless this attempt loaded the image. */
    sha256: string | null;
    /** How it is known that the profile's image runs. */
    evidence?: string;
  };
  certificates?: CertificateRecord[];
  /** The certificate that the station made for the unit, as DER in Base64. Its key is in no record. */
  identity?: { certificate: string };
  startedAt: string;
  /** Null if the station died during the attempt. */
  durationMs: number | null;
  steps: StepRecord[];
  outcome: Outcome;
  failure: (Problem & { step: string; stepId?: string }) | null;
  /** The label that was scanned is not this unit's, so the attempt says nothing of the unit. */
  wrongScan?: true;
  /** What is worth knowing even of a pass. Left out if there is nothing. */
  warnings?: string[];
  hasCapture: boolean;
}

export function withinLimits(value: Measurement["value"], { min, max, equals }: Limits = {}): boolean {
  if (equals !== undefined && value !== equals) return false;
  if (min === undefined && max === undefined) return true;
  return typeof value === "number" && value >= (min ?? value) && value <= (max ?? value);
}

export function describeLimits({ min, max, equals }: Limits = {}): string {
  if (equals !== undefined) return String(equals);
  if (min !== undefined && max !== undefined) return `${min} to ${max}`;
  if (min !== undefined) return `at least ${min}`;
  return max === undefined ? "" : `at most ${max}`;
}

export function describeValue({ value, unit }: Measurement): string {
  return value === null ? "missing" : `${value}${unit ? ` ${unit}` : ""}`;
}
