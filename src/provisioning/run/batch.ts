import { Failure, isFailure, messageOf } from "../../protocol/failure.ts";
import type { Traffic } from "../../protocol/traffic.ts";
import type { Finding } from "../findings.ts";
import type { Signer } from "../identity/signer.ts";
import type { LabelPrinter } from "../label/print.ts";
import { type LedgerIdentity, newTag } from "../ledger/identity.ts";
import type { Claim, ClaimRequest, Ledger, Terms } from "../ledger/ledger.ts";
import { cachedLedgerRoster } from "../ledger/ledger-roster.ts";
import { checkRoster, type RosterCheck } from "../ledger/roster-check.ts";
import { NotApproved } from "../ledger/wording.ts";
import type { Plan } from "../profile/plan.ts";
import type { RunningYield } from "../records/running-yield.ts";
import { cacheColumns } from "../roster/column-index.ts";
import type { FixtureProgram } from "./tests/test-kind.ts";
import type { Identity } from "./unit.ts";

/** The ledger itself has failed, so nothing more may be done to any unit. */
export class LedgerFault extends Failure {
  constructor(cause: unknown) {
    const next = (cause instanceof Failure && cause.advice) || "Make room or repair the ledger, then start again.";
    const advice = `The station has stopped, and no unit passes without its record. ${next}`;
    super("failed", `The ledger could not be written: ${messageOf(cause).replace(/\.$/, "")}.`, advice);
  }
}

export function orHalt<Result>(call: Promise<Result>): Promise<Result> {
  return call.catch((error) => Promise.reject(new LedgerFault(error)));
}

export interface BatchSettings {
  plan: Plan;
  ledger: Ledger;
  station: string;
  operator: string;
  session: string;
  simulated: boolean;
  /** The programs that this station allows, by the names that tests use. */
  programs?: ReadonlyMap<string, FixtureProgram>;
  /** The same programs, as signers. */
  signers?: ReadonlyMap<string, Signer>;
  printer?: LabelPrinter;
  /** Makes a redacted capture file. */
  capture(traffic: readonly Traffic[]): Uint8Array;
}

export interface Batch extends BatchSettings, Terms {
  rosterId: string;
  /** The yield of the station before its start. */
  earlier?: RunningYield;
  /** Of this roster's rows, as they were when the batch was opened. */
  claims: Claim[];
  /** Of the roster, compared with those claims. */
  warnings: Finding[];
  identity: LedgerIdentity | undefined;
}

export interface StartedBatch {
  batch: Batch;
  /** What the operator is to be told before its first unit. */
  notes: string[];
}

export function requestFor(
  { plan, rosterId, station, identity, basis }: Pick<Batch, "plan" | "rosterId" | "station" | "identity" | "basis">,
  unit: Identity,
  serial?: string,
): ClaimRequest {
  const [givesMac, at] = [plan.profile.mac === "roster", new Date().toISOString()];
  return { ...unit, roster: rosterId, freshTag: newTag(identity), serial, givesMac, basis, station, at };
}

/** A roster that contradicts the ledger is refused. */
export async function checkPlan(plan: Plan, ledger: Ledger): Promise<RosterCheck> {
  const isTolerated = plan.approval && (await ledger.line.tolerance());
  return checkRoster(ledger, plan.roster, plan.certificatesOf, isTolerated);
}

/** Gives each attempt that died with its station the record that was kept ready for it. */
export async function closeDeadAttempts(
  ledger: Ledger,
  isRunning: (session: string) => boolean | Promise<boolean>,
): Promise<number> {
  let closed = 0;
  for (const draft of await ledger.unfinished()) {
    if (!(await isRunning(draft.session)) && (await orHalt(ledger.finish(draft)))) closed++;
  }
  return closed;
}

export async function openBatch(settings: BatchSettings): Promise<Batch> {
  const { plan, ledger } = settings;
  const { claims, warnings } = await checkPlan(plan, ledger);
  const roster = await cachedLedgerRoster(plan.roster);
  await cacheColumns(plan.roster);
  await ledger.addRoster(roster, plan.approval?.product).catch((error) => {
    throw isFailure(error, "input") || error instanceof NotApproved ? error : new LedgerFault(error);
  });
  const identity = await orHalt(ledger.identity({ create: true }));
  return { ...settings, rosterId: roster.id, claims, warnings, identity };
}
