import type { LedgerRow } from "../provisioning/ledger/ledger.ts";
import { one, type Sql } from "./database.ts";

/** The columns of `wgm.roster_rows r` that make a `LedgerRow`. */
export const ROW = 'r.serial, r.mac, r.cells as "values"';

// The look-ups are scalar subqueries and lateral joins, which the planner can only run by index, row by row.

/** Of `wgm.roster_rows r`: no other serial has its MAC. */
export const MAC_IS_FREE = "coalesce((select m.key from wgm.macs m where m.mac = r.mac), r.key) = r.key";
/** Of `wgm.serials s`. */
export const NOT_CLAIMED = "s.state in ('unclaimed', 'released')";

const WIDEST_STRETCH = 10_000;

interface Cursor {
  next: number;
  size: number;
}

export interface FreeRow extends LedgerRow {
  key: string;
  position: number;
}

/** Free rows that the cursor has passed: those in a holder's reserve, or with a null holder, those that have come back. */
export function heldRows(sql: Sql, roster: number, holder: string | null, count: number): Promise<FreeRow[]> {
  return sql.rows(
    `select ${ROW}, r.key, r.position from wgm.serials s,
       lateral (select * from wgm.roster_rows where roster = $1 and key = s.key limit 1) r
     where ${NOT_CLAIMED} and ${holder === null ? "s.holder is null" : "s.holder = $3"} and ${MAC_IS_FREE}
     order by r.position limit $2 for update of s skip locked`,
    [roster, count, ...(holder === null ? [] : [holder])],
  );
}

/**
 * The first rows that nobody has had, from the cursor on. The planner cannot know that these lie right at the cursor, and
 * might test all the rest of the roster, so it is given a stretch at a time.
 */
async function untouchedFrom(sql: Sql, roster: number, { next, size }: Cursor, count: number): Promise<FreeRow[]> {
  const rows: FreeRow[] = [];
  for (let [from, width] = [next, count]; rows.length < count && from < size; ) {
    const found = await sql.rows<FreeRow>(
      `select ${ROW}, r.key, r.position from wgm.roster_rows r
       where roster = $1 and position >= $2 and position < $3
         and (select s.key from wgm.serials s where s.key = r.key) is null and ${MAC_IS_FREE}
       order by position limit $4`,
      [roster, from, from + width, count - rows.length],
    );
    rows.push(...found);
    [from, width] = [from + width, Math.min(4 * width, WIDEST_STRETCH)];
  }
  return rows;
}

/** The transaction has the cursor from now until it ends. */
async function takeCursor(sql: Sql, roster: number): Promise<Cursor> {
  return (await one(sql, "select next, size from wgm.rosters where number = $1 for no key update", [roster])) as Cursor;
}

/**
 * A row that is passed over for its MAC counts as one that has come back, so it is found once that MAC is free. After a
 * roster was corrected, a station may still hold the MAC in reserve for another serial.
 */
async function moveCursor(sql: Sql, roster: number, { next }: Cursor, to: number): Promise<void> {
  if (to <= next) return;
  await sql.rows(
    `with moved as (update wgm.rosters set next = $3 where number = $1)
     insert into wgm.serials (key, state) select r.key, 'unclaimed' from wgm.roster_rows r
     where roster = $1 and position >= $2 and position < $3 and not ${MAC_IS_FREE} on conflict do nothing`,
    [roster, next, to],
  );
}

/** Moves the roster's cursor past the next rows that nobody has had, and gives those. */
export async function untouchedRows(sql: Sql, roster: number, count: number): Promise<FreeRow[]> {
  const cursor = await takeCursor(sql, roster);
  const rows = await untouchedFrom(sql, roster, cursor, count);
  await moveCursor(sql, roster, cursor, rows.length < count ? cursor.size : (rows.at(-1) as FreeRow).position + 1);
  return rows;
}

/** A roster that has grown, or came with its ledger, starts with rows that are taken. No unit is to wait for that search. */
export async function passTakenRows(sql: Sql, roster: number): Promise<void> {
  const cursor = await takeCursor(sql, roster);
  const [first] = await untouchedFrom(sql, roster, cursor, 1);
  await moveCursor(sql, roster, cursor, first?.position ?? cursor.size);
}
