import { sha256 } from "@noble/hashes/sha2.js";
import { toHex } from "../../protocol/bytes.ts";
import { Failure, isFailure, messageOf } from "../../protocol/failure.ts";
import { utf8 } from "../../protocol/text.ts";
import type { Traffic } from "../../protocol/traffic.ts";
import { type Finding, Invalid } from "../findings.ts";
import type { Claim, ClaimRequest, Ledger, LedgerRoster } from "../ledger/ledger.ts";
import type { Plan } from "../profile/plan.ts";
import { type Roster, serialKey, valuesOf } from "../roster/roster.ts";
import { randomId } from "./tag.ts";
import type { Identity } from "./unit.ts";

/** The ledger itself has failed, so nothing more may be done to any unit. */
export class LedgerFault extends Failure {
  constructor(cause: unknown) {
    const next = (cause instanceof Failure && cause.advice) || "Make room or mend the ledger, then start again.";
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
  /** Makes a redacted capture file. */
  capture(traffic: readonly Traffic[]): Uint8Array;
}

export interface Batch extends BatchSettings {
  rosterId: string;
  /** Of this roster's rows, as they were when the batch was opened. */
  claims: Claim[];
}

export function ledgerRoster(roster: Roster): LedgerRoster {
  const rows = roster.rows.map((row) => ({ serial: row.serial, mac: row.mac, values: valuesOf(roster, row) }));
  return { id: toHex(sha256(utf8(JSON.stringify(rows)))), name: roster.name, rows };
}

export function requestFor(plan: Plan, roster: string, station: string, unit: Identity, serial?: string): ClaimRequest {
  const givesMac = plan.profile.mac === "roster";
  return { ...unit, roster, freshTag: randomId(), serial, givesMac, station, at: new Date().toISOString() };
}

/** The claims on the roster's rows. A roster that contradicts the ledger is refused. */
export async function claimsOn({ roster }: Plan, ledger: Ledger): Promise<Claim[]> {
  const held = (await ledger.claims()).filter(({ state }) => state !== "released");
  const bySerial = new Map(held.map((claim) => [serialKey(claim.serial), claim]));
  const byMac = new Map(held.flatMap((claim) => [claim.ownMac, claim.givenMac].map((mac) => [mac, claim] as const)));
  const findings: Finding[] = [];
  const claims = roster.rows.flatMap(({ serial, mac, line }) => {
    const [claim, holder] = [bySerial.get(serialKey(serial)), mac ? byMac.get(mac) : undefined];
    if (holder && holder !== claim)
      findings.push({ line, field: "mac", message: `In the ledger, ${mac} belongs to ${holder.serial}.` });
    else if (mac && claim?.givenMac && claim.givenMac !== mac)
      findings.push({ line, field: "mac", message: `In the ledger, ${serial} has the MAC ${claim.givenMac}.` });
    return claim ? [claim] : [];
  });
  if (findings.length > 0) throw new Invalid(roster.name, findings);
  return claims;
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
  const claims = await claimsOn(plan, ledger);
  const roster = ledgerRoster(plan.roster);
  await ledger.addRoster(roster).catch((error) => {
    throw isFailure(error, "input") ? error : new LedgerFault(error);
  });
  return { ...settings, rosterId: roster.id, claims };
}
