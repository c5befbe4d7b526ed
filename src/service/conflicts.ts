import type { Claim } from "../provisioning/ledger/ledger.ts";
import type { AttemptRecord } from "../provisioning/records/record.ts";
import { serialKey } from "../provisioning/roster/roster.ts";
import type { Conflict, Member } from "../provisioning/shared/answers.ts";
import type { Flag } from "../provisioning/shared/schemas.ts";
import { type Sql, storable } from "./database.ts";
import { clearFlags, openFlags } from "./flags.ts";

const LIST_LIMIT = 1000;

/** One for each unit. One that a person has cleared stays so. */
export async function raiseConflict(sql: Sql, claim: Claim, message: string): Promise<void> {
  await sql.rows(
    `insert into wgm.conflicts as c (key, tag, serial, station, message, claim) values ($1, $2, $3, $4, $5, $6::text::json)
     on conflict (key, tag) do update set message = excluded.message, claim = excluded.claim where c.cleared_by is null`,
    [
      serialKey(claim.serial),
      claim.tag,
      claim.serial,
      storable(claim.station),
      storable(message),
      JSON.stringify(claim),
    ],
  );
}

/** The open conflicts of these claims, whenever they were raised, so that a repeated request is told of them too. */
export function conflictsOf(sql: Sql, claims: readonly Claim[]): Promise<Conflict[]> {
  return sql.rows(
    `select serial, station, message from wgm.conflicts
     where cleared_by is null and (key, tag) in (select * from unnest($1::text[], $2::text[])) order by key, tag`,
    [claims.map(({ serial }) => serialKey(serial)), claims.map(({ tag }) => tag)],
  );
}

/** To a person, a flag is one more conflict. */
export function asConflict({ serial, station, message, record }: Flag): Conflict {
  return { serial, station, message, record };
}

export async function openConflicts(sql: Sql): Promise<Conflict[]> {
  const conflicts = await sql.rows<Conflict>(
    `select serial, station, message from wgm.conflicts where cleared_by is null order by raised_at, key limit ${LIST_LIMIT}`,
  );
  return [...conflicts, ...(await openFlags(sql, undefined, LIST_LIMIT)).map(asConflict)];
}

/** For each of these passes that has an open flag, or whose serial has an open conflict, what is wrong. */
export async function holdsOn(sql: Sql, records: readonly AttemptRecord[]): Promise<Record<string, string>> {
  const passes = records.filter(({ outcome }) => outcome === "pass");
  const rows = await sql.rows<{ id: string; message: string }>(
    `select id, message from unnest($1::text[], $2::text[]) as pass (id, key) join wgm.conflicts using (key)
     where cleared_by is null
     union all select record, message from wgm.flags where cleared_by is null and record = any ($1)`,
    [passes.map(({ id }) => id), passes.map(({ unit }) => serialKey(unit.serial ?? ""))],
  );
  return Object.fromEntries(rows.map(({ id, message }) => [id, message]));
}

/** The claims that the ledger could not take as they were. A copy of it that holds these raises their conflicts again. */
export async function contestedClaims(sql: Sql): Promise<Claim[]> {
  const select = "select claim from wgm.conflicts where cleared_by is null order by raised_at, key";
  return (await sql.rows<{ claim: Claim }>(select)).map(({ claim }) => claim);
}

export async function clearConflicts(sql: Sql, serial: string, by: Member): Promise<number> {
  const update = "update wgm.conflicts set cleared_by = $2 where key = $1 and cleared_by is null returning key";
  return (await sql.rows(update, [serialKey(serial), by.name])).length + (await clearFlags(sql, serial, by.name));
}
