import { addFact } from "../provisioning/ledger/intake.ts";
import type { ClaimTable } from "../provisioning/ledger/rules/claim-table.ts";
import { holdsAmong, passedSerials, type Standing } from "../provisioning/ledger/standing.ts";
import { type Conflict, conflictsIn, flagsIn } from "../provisioning/ledger-client/answers.ts";
import type { Flag } from "../provisioning/ledger-client/schemas.ts";
import type { AttemptRecord } from "../provisioning/records/record.ts";
import type { Sql } from "./database.ts";
import { othersIn, standingsOf } from "./standings.ts";

const LIST_LIMIT = 1000;

export async function standingsWithHolds(sql: Sql, limit: number | null = null): Promise<Standing[]> {
  const select = "select standing from wgm.serials where has_holds order by key limit $1";
  return (await sql.rows<{ standing: Standing }>(select, [limit])).map(({ standing }) => standing);
}

export async function openConflicts(sql: Sql): Promise<Conflict[]> {
  return (await standingsWithHolds(sql, LIST_LIMIT)).flatMap(conflictsIn);
}

export async function openFlags(sql: Sql): Promise<Flag[]> {
  return (await standingsWithHolds(sql)).flatMap(flagsIn);
}

/** For each of these passes whose unit must not ship, why. */
export async function holdsOn(sql: Sql, records: readonly AttemptRecord[]): Promise<Record<string, string>> {
  return holdsAmong(records, await standingsOf(sql, passedSerials(records)));
}

/** Gives the number of holds that a person has looked into. The other serial of a conflict is cleared by itself. */
export async function clearConflicts(table: ClaimTable, serial: string, by: string): Promise<number> {
  const standing = await table.standing(serial);
  const count = standing ? conflictsIn(standing).length : 0;
  if (standing && count > 0) await addFact(table, standing, { kind: "clear", others: othersIn(standing) }, { by });
  return count;
}
