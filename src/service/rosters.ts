import { Failure } from "../protocol/failure.ts";
import { quoted } from "../provisioning/findings.ts";
import type { LedgerRow } from "../provisioning/ledger/ledger.ts";
import { ROW_LIMIT, serialKey, TOO_MANY_ROWS } from "../provisioning/roster/roster.ts";
import type { SharedRoster } from "../provisioning/shared/answers.ts";
import type { InputOf } from "../provisioning/shared/calls.ts";
import { one, type Sql, storable, type Transaction } from "./database.ts";
import { passTakenRows, ROW } from "./free-rows.ts";

const PAGE_SIZE = 5000;

export function listRosters(sql: Sql): Promise<SharedRoster[]> {
  return sql.rows(
    `select id, name, size, digests, imported_at as "importedAt" from wgm.rosters
     where imported_at is not null order by imported_at desc`,
  );
}

export async function rosterNumber(sql: Sql, id: string): Promise<number> {
  const select = "select number from wgm.rosters where id = $1 and imported_at is not null";
  const found = await one<{ number: number }>(sql, select, [id]);
  if (!found) throw new Failure("refused", "The shared ledger does not have this roster.", "An admin imports it.");
  return found.number;
}

export async function readRows(sql: Sql, { roster, from }: InputOf<"rows">): Promise<LedgerRow[]> {
  return sql.rows(
    `select ${ROW} from wgm.roster_rows r
     where roster = $1 and position >= $2 and position < $2::bigint + ${PAGE_SIZE} order by position`,
    [await rosterNumber(sql, roster), from],
  );
}

/** A roster comes in parts, and counts once its last part is there. */
export async function importRows(sql: Transaction, { roster, from, rows }: InputOf<"import-rows">): Promise<void> {
  const { id, name, size, digests } = roster;
  if (size > ROW_LIMIT) throw new Failure("input", TOO_MANY_ROWS);
  const stored = await one<{ number: number; size: number }>(
    sql,
    `insert into wgm.rosters (id, name, size, digests) values ($1, $2, $3, $4::text::json)
     on conflict (id) do update set name = excluded.name returning number, size`,
    [id, storable(name), size, JSON.stringify(digests)],
  );
  if (stored?.size !== size || from + rows.length > size)
    throw new Failure("input", `These rows do not fit the roster ${quoted(name)}.`);
  await sql.rows(
    `insert into wgm.roster_rows (roster, position, key, serial, mac, cells)
     select $1, $2 + place - 1, key, serial, mac, cells::json
     from unnest($3::text[], $4::text[], $5::text[], $6::text[]) with ordinality as given (key, serial, mac, cells, place)
     on conflict do nothing`,
    [
      stored.number,
      from,
      rows.map(({ serial }) => serialKey(serial)),
      rows.map(({ serial }) => serial),
      rows.map(({ mac }) => mac),
      rows.map(({ values }) => JSON.stringify(values)),
    ],
  );
  if (from + rows.length < size) return;
  const whole = await one(
    sql,
    `update wgm.rosters set imported_at = clock_timestamp()
     where number = $1 and size = (select count(*) from wgm.roster_rows where roster = $1) returning number`,
    [stored.number],
  );
  if (!whole) throw new Failure("input", `The roster ${quoted(name)} lacks rows, or has a serial or MAC twice.`);
  // Until the planner knows how many rows there are, it may read them all for each claim.
  await sql.script("analyze wgm.roster_rows");
  await passTakenRows(sql, stored.number);
}
