import type { LedgerRow } from "../provisioning/ledger/ledger.ts";
import { one, type Sql } from "./database.ts";

/** The columns of `wgm.roster_rows r` that make a `LedgerRow`. */
export const ROW = 'r.serial, r.mac, r.cells as "values"';

// The look-ups are scalar subqueries and lateral joins, which the planner can only run by index, row by row.

/** Of `wgm.roster_rows r`: no other serial has its MAC. */
export const MAC_IS_FREE = "coalesce((select m.key from wgm.macs m where m.mac = r.mac), r.key) = r.key";
/** Of `wgm.roster_rows r`: it is free, and has never been claimed or reserved. */
export const IS_UNTOUCHED = `(select s.key from wgm.serials s where s.key = r.key) is null and ${MAC_IS_FREE}`;
/** Of `wgm.serials s`. */
export const NOT_CLAIMED = "s.state in ('unclaimed', 'released')";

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

/** Moves the roster's cursor past the next rows that nobody has had. The transaction then has the cursor until it ends. */
export async function untouchedRows(sql: Sql, roster: number, count: number): Promise<FreeRow[]> {
  const select = "select next, size from wgm.rosters where number = $1 for no key update";
  const { next, size } = (await one(sql, select, [roster])) as { next: number; size: number };
  const rows = await sql.rows<FreeRow>(
    `select ${ROW}, r.key, r.position from wgm.roster_rows r
     where roster = $1 and position >= $2 and ${IS_UNTOUCHED} order by position limit $3`,
    [roster, next, count],
  );
  const end = rows.length < count ? size : (rows.at(-1) as FreeRow).position + 1;
  if (end > next) await sql.rows("update wgm.rosters set next = $2 where number = $1", [roster, end]);
  return rows;
}
