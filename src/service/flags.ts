import type { AttemptRecord } from "../provisioning/records/record.ts";
import { serialKey } from "../provisioning/roster/roster.ts";
import type { Flag } from "../provisioning/shared/schemas.ts";
import { whyRecordNotApproved } from "./approval.ts";
import { type Sql, storable } from "./database.ts";

export async function raiseFlag(sql: Sql, { record, serial, station, message }: Flag): Promise<void> {
  await sql.rows("insert into wgm.flags values ($1, $2, $3, $4, $5) on conflict do nothing", [
    record,
    serialKey(serial),
    serial,
    storable(station),
    storable(message),
  ]);
}

/** `by` is a person, or the station at which the unit has passed again. */
export async function clearFlags(sql: Sql, serial: string, by: string): Promise<number> {
  const update = "update wgm.flags set cleared_by = $2 where key = $1 and cleared_by is null returning key";
  return (await sql.rows(update, [serialKey(serial), by])).length;
}

/** A station's clock proves nothing, so a pass is judged by what is approved when it arrives. */
export async function judgeOfflinePass(sql: Sql, record: AttemptRecord, station: string): Promise<void> {
  const { serial } = record.unit;
  if (record.outcome !== "pass" || serial === null) return;
  const why = await whyRecordNotApproved(sql, record);
  if (why === undefined) return void (await clearFlags(sql, serial, station));
  const message = `${serial} passed at ${station} while that station was offline. ${why} Hold the unit back, and run it again.`;
  await raiseFlag(sql, { record: record.id, serial, station, message });
}

/** Those that nobody has dealt with: all of them, or those of these serials. */
export function openFlags(sql: Sql, serials?: readonly string[], limit?: number): Promise<Flag[]> {
  return sql.rows(
    `select record, serial, station, message from wgm.flags
     where cleared_by is null and ($1::text[] is null or key = any ($1)) order by raised_at, key limit $2`,
    [serials?.map(serialKey) ?? null, limit ?? null],
  );
}
