import { Failure } from "../protocol/failure.ts";
import { bySerial, type Fact, isStationsFact, ofKind } from "../provisioning/ledger/facts.ts";
import { addFact, takeFacts } from "../provisioning/ledger/intake.ts";
import { type Conflict, conflictsIn, copiedQueue, type Member } from "../provisioning/ledger-client/answers.ts";
import type { InputOf } from "../provisioning/ledger-client/calls.ts";
import type { Entry } from "../provisioning/ledger-client/schemas.ts";
import type { AttemptRecord } from "../provisioning/records/record.ts";
import { checkPasses, uncheckedPasses } from "./approval.ts";
import { awaitedStations } from "./awaited.ts";
import type { Sql } from "./database.ts";
import { mergeLedgers } from "./identity.ts";
import { noteDelivery } from "./queues.ts";
import { addRecord, storedRecord } from "./records.ts";
import { Serials } from "./serials.ts";

/** A record is never rewritten. Only the one that stood in for an unfinished attempt gives way to the true one. */
async function takeRecord(sql: Sql, record: AttemptRecord, station: string, capture?: string): Promise<void> {
  const stored = await storedRecord(sql, record.id);
  if (stored && (stored.durationMs !== null || record.durationMs === null)) return;
  if (stored) await sql.rows("delete from wgm.records where id = $1", [record.id]);
  await addRecord(sql, record, station, capture);
}

/** The ledger gave this tag a row, the answer was lost, and the station gave its unit a reserved row instead. */
async function releaseUnheard(serials: Serials, key: string, facts: readonly Fact[]): Promise<void> {
  for (const { tag, by, at } of ofKind(facts, "claim").filter(({ offline }) => offline)) {
    const other = (await serials.serialWithTag(tag)) ?? key;
    const claim = other === key ? undefined : await serials.claim(other);
    if (claim?.tag !== tag || claim.state !== "claimed") continue;
    const isUnheard = (await serials.facts(other)).every(
      (fact) => fact.tag !== tag || (fact.kind === "claim" && !fact.offline),
    );
    if (isUnheard) await addFact(serials, claim, { kind: "verdict", verdict: "release" }, { by, at });
  }
}

/** Takes in what has happened elsewhere, and gives the open conflicts of its serials. A record counts for `station`, if there is one. */
async function takeEntries(sql: Sql, entries: readonly Entry[], station?: string): Promise<Conflict[]> {
  const serials = new Serials(sql);
  // Until every station has reported, a restored ledger may not know what was last approved.
  const mayCheck = (await awaitedStations(sql, "for share")).length === 0;
  const groups = bySerial(entries.flatMap(({ facts = [] }) => facts));
  for (const [key, facts] of groups) {
    await releaseUnheard(serials, key, facts);
    const passes = mayCheck ? uncheckedPasses([...(await serials.facts(key)), ...facts]) : [];
    await takeFacts(serials, [...facts, ...(await checkPasses(sql, passes))]);
  }
  for (const { record, capture } of entries)
    if (record) await takeRecord(sql, record, station ?? record.station, capture);
  const conflicts: Conflict[] = [];
  for (const key of groups.keys()) {
    const standing = await serials.standing(key);
    if (standing) conflicts.push(...conflictsIn(standing));
  }
  return conflicts;
}

export async function importFacts(sql: Sql, { entries, ledgers = [] }: InputOf<"import-facts">): Promise<Conflict[]> {
  await mergeLedgers(sql, ledgers);
  return takeEntries(sql, entries);
}

/** All that two users of one queue have done is kept. A serial that both have given out becomes a conflict. */
export async function deliver(sql: Sql, delivery: InputOf<"deliver">, by: Member): Promise<Conflict[]> {
  if (!delivery.entries.every(({ facts = [] }) => facts.every(isStationsFact)))
    throw new Failure("input", "A station's queue cannot hold a verdict or an approval.");
  const hasTwoUsers = await noteDelivery(sql, delivery);
  const conflicts = await takeEntries(sql, delivery.entries, by.name);
  return hasTwoUsers ? [...conflicts, copiedQueue(by.name)] : conflicts;
}
