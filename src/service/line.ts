import type { Claim } from "../provisioning/ledger/ledger.ts";
import type { AttemptRecord } from "../provisioning/records/record.ts";
import { type FailureCount, spellingsOf } from "../provisioning/records/search.ts";
import { serialKey } from "../provisioning/roster/roster.ts";
import type { LineFigures, Output, UnitHistory } from "../provisioning/shared/answers.ts";
import { openConflicts } from "./conflicts.ts";
import { type Sql, storable } from "./database.ts";
import { openFlags } from "./flags.ts";
import { presence } from "./presence.ts";

const FAILURES = 5;
const HOURS = 48;
const HISTORY_LIMIT = 200;
const COUNTED = "wgm.records r where started_at >= $1::text::timestamptz and outcome <> 'aborted'";
/** An attempt that ended before its unit had a row belongs to the row that the unit got next. */
const UNIT = `coalesce(key,
  (select key from wgm.records where found_mac = r.found_mac and key is not null and started_at > r.started_at
   order by started_at limit 1),
  found_mac, id)`;
const NO_OUTPUT: Omit<Output, "failures"> = {
  units: 0,
  passed: 0,
  firstPassYield: null,
  finalYield: null,
  perHour: null,
  cycleMs: null,
};

/** In each of these, the rows without a station are those of the whole line. */
type OfStation<Row> = Row & { station: string | null };

function outputs(sql: Sql, since: string): Promise<OfStation<typeof NO_OUTPUT>[]> {
  return sql.rows(
    `with units as (
       select station,
         (array_agg(outcome = 'pass' order by started_at, number))[1] as first_passed,
         (array_agg(outcome = 'pass' order by started_at desc, number desc))[1] as last_passed,
         min(started_at) as began, max(started_at + duration_ms * interval '1 ms') as ended,
         sum(duration_ms) filter (where outcome = 'pass') as pass_ms, count(*) filter (where outcome = 'pass') as passes
       from ${COUNTED} group by ${UNIT}, rollup (station))
     select station, count(*)::int as units, sum(last_passed::int)::int as passed,
       avg(first_passed::int)::float8 as "firstPassYield", avg(last_passed::int)::float8 as "finalYield",
       (sum(last_passed::int) * 3600 / nullif(extract(epoch from max(ended) - min(began)), 0))::float8 as "perHour",
       round(sum(pass_ms) / nullif(sum(passes), 0))::float8 as "cycleMs"
     from units group by station`,
    [since],
  );
}

function failures(sql: Sql, since: string): Promise<OfStation<FailureCount>[]> {
  return sql.rows(
    `select station, step, outcome, count, (select failure from wgm.records where number = newest) as example
     from (
       select station, failed_step as step, outcome, count(*)::int, max(number) as newest,
         row_number() over (partition by station order by count(*) desc, failed_step, outcome) as place
       from ${COUNTED} and failed_step is not null group by failed_step, outcome, rollup (station)) counted
     where place <= ${FAILURES} order by place`,
    [since],
  );
}

async function hours(sql: Sql, since: string): Promise<LineFigures["hours"]> {
  const rows = await sql.rows<LineFigures["hours"][number]>(
    `select date_trunc('hour', started_at, 'UTC') as start,
       count(*) filter (where outcome = 'pass')::int as passes, count(*) filter (where outcome <> 'pass')::int as others
     from ${COUNTED} group by 1 order by 1 desc limit ${HOURS}`,
    [since],
  );
  return rows.reverse();
}

export async function lineFigures(sql: Sql, since = "-infinity"): Promise<LineFigures> {
  const [made, failed, present] = [await outputs(sql, since), await failures(sql, since), await presence(sql)];
  const outputOf = (name: string | null): Output => {
    const { station: _, ...output } = made.find(({ station }) => station === name) ?? { ...NO_OUTPUT, station: name };
    const own = failed.filter(({ station }) => station === name);
    return { ...output, failures: own.map(({ station: _, ...failure }) => failure) };
  };
  const names = new Set([...made, ...present].map(({ station }) => station).filter((name) => name !== null));
  const stations = [...names].sort(new Intl.Collator("en", { numeric: true }).compare).map((name) => ({
    ...(present.find(({ station }) => station === name) ?? { station: name, reserved: 0, silentSeconds: null }),
    ...outputOf(name),
  }));
  return { line: outputOf(null), stations, hours: await hours(sql, since), conflicts: await openConflicts(sql) };
}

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
