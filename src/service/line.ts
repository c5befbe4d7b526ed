import type { FailureCount } from "../provisioning/records/search.ts";
import type { LineFigures, Output } from "../provisioning/shared/answers.ts";
import { openConflicts } from "./conflicts.ts";
import { countWaiting, HOUR_MS, WIDTHS } from "./counting.ts";
import type { Database, Sql } from "./database.ts";
import { presence } from "./presence.ts";

const FAILURES = 5;
const HOURS = 48;
/** Before and after every time that a record can have. */
const [EARLIEST, LATEST] = [-1e16, 1e16];

type Scope = "OnLine" | "AtStation";
/** `inCutHour` counts the attempts of the hour in which the period starts. */
type Count = "attempts" | "inCutHour" | "totalMs" | `last${Scope}` | `beforePass${Scope}`;

/** The attempts of one station that ended alike. */
interface Sum extends Record<Count, number> {
  station: string;
  outcome: FailureCount["outcome"];
  step: string | null;
  began: number;
  ended: number;
  newest: number;
  example: string;
}

const roundUp = (time: number, width: number): number => Math.ceil(time / width) * width;

/** Single attempts up to the first whole span, and then ever longer spans. */
function sumsSince(sql: Sql, since: number): Promise<Sum[]> {
  const starts = WIDTHS.map((width) => roundUp(since, width));
  return sql.rows(
    `with parts as (
       select station, outcome, step, 1 as attempts,
         (next_on_line = 'none')::int as last_on_line, (next_at_station = 'none')::int as last_at_station,
         (next_on_line = 'pass')::int as before_pass_on_line, (next_at_station = 'pass')::int as before_pass_at_station,
         duration_ms as total_ms, began, began + duration_ms as ended, record as newest
       from wgm.verdicts where began >= $1 and began < $2
       union all
       select s.* from unnest($3::float8[], $4::float8[], $5::float8[]) span (length, first, last), lateral (
         select station, outcome, step, attempts, last_on_line, last_at_station, before_pass_on_line, before_pass_at_station,
           total_ms, began, ended, newest
         from wgm.sums where width = length and start >= first and start < last offset 0) s)
     select *, (select failure from wgm.records where number = newest::bigint) as example from (
       select station, outcome, step, sum(attempts)::int as attempts, sum(attempts * (began < $6)::int)::int as "inCutHour",
         sum(last_on_line)::int as "lastOnLine", sum(last_at_station)::int as "lastAtStation",
         sum(before_pass_on_line)::int as "beforePassOnLine", sum(before_pass_at_station)::int as "beforePassAtStation",
         sum(total_ms) as "totalMs", min(began) as began, max(ended) as ended, max(newest)::float8 as newest
       from parts group by station, outcome, step) summed`,
    [since, starts[0], WIDTHS, starts, [...starts.slice(1), LATEST], roundUp(since, HOUR_MS)],
  );
}

const total = (sums: readonly Sum[], field: Count): number => sums.reduce((sum, each) => sum + each[field], 0);
const ratio = (part: number, whole: number): number | null => (whole > 0 ? part / whole : null);
const isPass = ({ outcome }: Sum): boolean => outcome === "pass";

function failuresIn(sums: readonly Sum[]): FailureCount[] {
  const failures = new Map<string, FailureCount>();
  for (const { step, outcome, attempts, example } of sums.toSorted((a, b) => a.newest - b.newest)) {
    const key = `${outcome} ${step}`;
    if (step !== null) failures.set(key, { step, outcome, count: (failures.get(key)?.count ?? 0) + attempts, example });
  }
  return [...failures.values()]
    .sort((a, b) => b.count - a.count || a.step.localeCompare(b.step, "en") || a.outcome.localeCompare(b.outcome, "en"))
    .slice(0, FAILURES);
}

/** A unit is counted at its last attempt. A pass is a first pass unless an attempt in the period leads to it. */
function outputOf(sums: readonly Sum[], scope: Scope): Output {
  const passes = sums.filter(isPass);
  const [units, passed] = [total(sums, `last${scope}`), total(passes, `last${scope}`)];
  const spanMs = Math.max(...sums.map(({ ended }) => ended)) - Math.min(...sums.map(({ began }) => began));
  const cycleMs = ratio(total(passes, "totalMs"), total(passes, "attempts"));
  return {
    units,
    passed,
    firstPassYield: ratio(total(passes, "attempts") - total(sums, `beforePass${scope}`), units),
    finalYield: ratio(passed, units),
    perHour: ratio(passed * HOUR_MS, spanMs),
    cycleMs: cycleMs && Math.round(cycleMs),
    failures: failuresIn(sums),
  };
}

async function hoursSince(sql: Sql, since: number, sums: readonly Sum[]): Promise<LineFigures["hours"]> {
  const firstWhole = roundUp(since, HOUR_MS);
  const select = `select start, passes, others from wgm.hours where start >= $1 order by start desc limit ${HOURS}`;
  const whole = await sql.rows<{ start: number; passes: number; others: number }>(select, [firstWhole]);
  const [all, passes] = [total(sums, "inCutHour"), total(sums.filter(isPass), "inCutHour")];
  const cut = all > 0 ? [{ start: firstWhole - HOUR_MS, passes, others: all - passes }] : [];
  return [...cut, ...whole.reverse()]
    .slice(-HOURS)
    .map((hour) => ({ ...hour, start: new Date(hour.start).toISOString() }));
}

/** Its cost does not grow with the number of records. */
export async function lineFigures(database: Database, from?: string): Promise<LineFigures> {
  await countWaiting(database);
  const since = from === undefined ? EARLIEST : Date.parse(from);
  const [sums, present] = [await sumsSince(database, since), await presence(database)];
  const names = new Set([...sums, ...present].map(({ station }) => station));
  const stations = [...names].sort(new Intl.Collator("en", { numeric: true }).compare).map((name) => ({
    ...(present.find(({ station }) => station === name) ?? { station: name, reserved: 0, silentSeconds: null }),
    ...outputOf(
      sums.filter(({ station }) => station === name),
      "AtStation",
    ),
  }));
  const [hours, conflicts] = [await hoursSince(database, since, sums), await openConflicts(database)];
  return { line: outputOf(sums, "OnLine"), stations, hours, conflicts };
}
