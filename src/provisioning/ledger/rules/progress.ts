// What may be added to a claim while its ledger is there to be asked. A station with a copy brings its own stamp, so
// that the fact is the same one if it has to queue it after all.

import { Failure } from "../../../protocol/failure.ts";
import type { AttemptRecord } from "../../records/record.ts";
import { type Author, attemptFact, type Fact, type FactOf, newestIds } from "../facts.ts";
import { addFact, takeFacts } from "../intake.ts";
import type { LabelNote, Settlement } from "../ledger.ts";
import { describeClaim } from "../wording.ts";
import { type ClaimTable, claimOn } from "./claim-table.ts";

/**
 * `isRunning` says whether the attempt that asks is still open. A request that was held up on its way may arrive after
 * its attempt has passed, and must not undo that.
 */
export async function confirmRow(
  table: ClaimTable,
  { serial, tag }: { serial: string; tag: string },
  isRunning: () => Promise<boolean>,
  author?: Author,
): Promise<boolean> {
  const claim = await claimOn(table, serial);
  if (claim?.tag !== tag || claim.state === "scrapped") return false;
  if (author?.stamp || claim.state === "claimed" || (await isRunning()))
    await addFact(table, { serial, tag }, { kind: "write" }, author ?? { by: claim.station });
  return true;
}

/** Whether the ledger may take this record as a pass. */
export async function mayPass(table: ClaimTable, { unit }: AttemptRecord): Promise<boolean> {
  const claim = await claimOn(table, unit.serial ?? undefined);
  return claim?.tag === unit.tag && claim.state === "written";
}

/** What the fact of this attempt is to name. Undefined if the attempt's unit does not have the serial. */
export async function knownToAttempt(table: ClaimTable, { unit }: AttemptRecord): Promise<string[] | undefined> {
  const claim = await claimOn(table, unit.serial ?? undefined);
  return claim?.tag === unit.tag ? newestIds(await table.facts(claim.serial)) : undefined;
}

export function factsOfAttempt(record: AttemptRecord, knew: string[] | undefined): Fact[] {
  const fact = knew && attemptFact(record, knew);
  return fact ? [fact] : [];
}

/** False, and nothing is stored, if it passes a unit whose row is not confirmed. */
export async function endAttempt(table: ClaimTable, record: AttemptRecord): Promise<boolean> {
  if (record.outcome === "pass" && !(await mayPass(table, record))) return false;
  await takeFacts(table, factsOfAttempt(record, await knownToAttempt(table, record)));
  return true;
}

export async function noteLabel(table: ClaimTable, note: LabelNote, author?: Author): Promise<boolean> {
  const { serial, tag, print } = note;
  const standing = await table.standing(serial);
  if (standing?.tag !== tag || standing.state !== "may-ship") return false;
  await addFact(table, note, { kind: "label", print }, author ?? { by: print.station });
  return true;
}

/** What has happened to a unit is kept, also if the unit has been scrapped since. */
export async function noteChange(table: ClaimTable, fact: FactOf<"change">): Promise<boolean> {
  if (!(await table.facts(fact.serial)).some(({ kind, tag }) => kind === "claim" && tag === fact.tag)) return false;
  await takeFacts(table, [fact]);
  return true;
}

/** With `station`, the person may settle only that station's claims, and may not take a scrap back. */
export async function settleRow(table: ClaimTable, settlement: Settlement, station?: string): Promise<boolean> {
  const { serial, tag, verdict, by, at } = settlement;
  const claim = await table.claim(serial);
  if (claim && station !== undefined && claim.station !== station) {
    const advice = `Settle it at ${claim.station}, or with an admin's token.`;
    throw new Failure("refused", `The claim on ${claim.serial} is another station's.`, advice);
  }
  if (claim?.tag !== tag) return false;
  if (claim.settled?.verdict === verdict && claim.settled.at === at) return true;
  if (claim.state === "scrapped" && verdict !== "scrap" && station !== undefined)
    throw new Failure("refused", `${claim.serial} was ${describeClaim(claim)}, and only an admin can take that back.`);
  if (claim.state === "released" || (verdict === "release" && claim.everPassed)) return false;
  await addFact(table, claim, { kind: "verdict", verdict }, { by, at });
  return true;
}
