import type { Claim } from "../provisioning/ledger/ledger.ts";
import { failRow } from "../provisioning/ledger/rules/progress.ts";
import { takeClaim } from "../provisioning/ledger/rules/reconcile.ts";
import type { AttemptRecord } from "../provisioning/records/record.ts";
import { type Conflict, copiedQueue, type Member } from "../provisioning/shared/answers.ts";
import type { InputOf } from "../provisioning/shared/calls.ts";
import type { Fact } from "../provisioning/shared/schemas.ts";
import { asConflict, conflictsOf, raiseConflict } from "./conflicts.ts";
import type { Sql } from "./database.ts";
import { judgeOfflinePass, openFlags, raiseFlag } from "./flags.ts";
import { mergeLedgers } from "./identity.ts";
import { noteDelivery } from "./queues.ts";
import { addRecord, storedRecord } from "./records.ts";
import { Serials } from "./serials.ts";

/** A record is never rewritten. Only the one that stood in for an unfinished attempt gives way to the true one. */
async function takeRecord(sql: Sql, record: AttemptRecord, station: string, capture?: string): Promise<boolean> {
  const stored = await storedRecord(sql, record.id);
  if (stored && (stored.durationMs !== null || record.durationMs === null)) return false;
  if (stored) await sql.rows("delete from wgm.records where id = $1", [record.id]);
  await addRecord(sql, record, station, capture);
  return true;
}

/** Takes in what has happened elsewhere: at the station `from` while it was offline, or else in another ledger. */
async function takeFacts(sql: Sql, facts: readonly Fact[], from?: Member): Promise<void> {
  const serials = new Serials(sql);
  for (const { claim, formerTag, record, capture } of facts) {
    const message = claim && (await takeClaim(serials, { claim, formerTag, isFresh: from !== undefined }));
    if (claim && message) await raiseConflict(sql, claim, message);
    const isNew = record && (await takeRecord(sql, record, from?.name ?? record.station, capture));
    if (!isNew || !from) continue;
    await judgeOfflinePass(sql, record, from.name);
    await failRow(serials, record);
  }
}

const claimsOf = (facts: readonly Fact[]): Claim[] => facts.flatMap(({ claim }) => claim ?? []);

export async function importFacts(sql: Sql, request: InputOf<"import-facts">): Promise<Conflict[]> {
  const { facts, ledgers = [], flags = [] } = request;
  for (const flag of flags) await raiseFlag(sql, flag);
  await mergeLedgers(sql, ledgers);
  await takeFacts(sql, facts);
  return conflictsOf(sql, claimsOf(facts));
}

/** All that two users of one queue have done is kept. A serial that both have given out becomes a conflict. */
export async function deliver(sql: Sql, delivery: InputOf<"deliver">, by: Member): Promise<Conflict[]> {
  const { fresh, hasTwoUsers } = await noteDelivery(sql, delivery);
  await takeFacts(sql, fresh, by);
  const passed = delivery.facts.flatMap(({ record }) => (record?.outcome === "pass" && record.unit.serial) || []);
  const flags = await openFlags(sql, passed);
  const conflicts = [...(await conflictsOf(sql, claimsOf(delivery.facts))), ...flags.map(asConflict)];
  return hasTwoUsers ? [...conflicts, copiedQueue(by.name)] : conflicts;
}
