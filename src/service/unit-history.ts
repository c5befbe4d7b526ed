import type { Claim } from "../provisioning/ledger/ledger.ts";
import type { AttemptRecord } from "../provisioning/records/record.ts";
import { spellingsOf } from "../provisioning/records/search.ts";
import { serialKey } from "../provisioning/roster/roster.ts";
import type { UnitHistory } from "../provisioning/shared/answers.ts";
import { type Sql, storable } from "./database.ts";
import { openFlags } from "./flags.ts";

const HISTORY_LIMIT = 200;

/** All that is known of the unit with this serial or MAC, in any spelling. */
export async function unitHistory(sql: Sql, text: string): Promise<UnitHistory> {
  const wanted = [serialKey(storable(text.trim())), spellingsOf(storable(text))[1]];
  const places = await sql.rows<{ key: string; claim: Claim | null; reservedFor: string | null }>(
    `select key, claim, reserved_for as "reservedFor" from wgm.serials
     where key in ($1, (select key from wgm.macs where mac = $2))`,
    wanted,
  );
  const records = await sql.rows<{ record: AttemptRecord }>(
    `with found as materialized (
       select record, started_at, number from wgm.records where key = any ($1::text[]) or mac = $2 or found_mac = $2)
     select record from found order by started_at desc, number desc limit ${HISTORY_LIMIT}`,
    [[wanted[0], ...places.map(({ key }) => key)], wanted[1]],
  );
  const flags = await openFlags(
    sql,
    places.map(({ key }) => key),
  );
  return {
    ...(flags.length > 0 && { flags }),
    claims: places.map(({ claim }) => claim).filter((claim) => claim !== null),
    reservedFor: places.find(({ reservedFor }) => reservedFor)?.reservedFor ?? null,
    records: records.map(({ record }) => record),
  };
}
