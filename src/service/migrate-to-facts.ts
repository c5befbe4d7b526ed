import { EarlierLedger } from "../provisioning/ledger/earlier-ledger.ts";
import { addFact, addUp, reconsider } from "../provisioning/ledger/intake.ts";
import type { Claim } from "../provisioning/ledger/ledger.ts";
import type { Flag } from "../provisioning/ledger-client/schemas.ts";
import type { AttemptRecord } from "../provisioning/records/record.ts";
import { serialKey } from "../provisioning/roster/roster.ts";
import { standingsWithHolds } from "./conflicts.ts";
import type { Sql, Transaction } from "./database.ts";
import { Serials } from "./serials.ts";
import { othersIn } from "./standings.ts";

const PAGE_SIZE = 500;

/** Gives the key of the last serial, if there was one. */
async function convertPage(sql: Sql, after: string): Promise<string | undefined> {
  const select = `select key, claim from wgm.serials where key > $1 and claim is not null order by key limit ${PAGE_SIZE}`;
  const page = await sql.rows<{ key: string; claim: Claim }>(select, [after]);
  const last = page.at(-1)?.key;
  if (last === undefined) return undefined;
  const within = <Row>(columns: string, table: string, rest: string): Promise<Row[]> =>
    sql.rows(`select ${columns} from wgm.${table} where key collate "C" > $1 and key collate "C" <= $2 ${rest}`, [
      after,
      last,
    ]);
  const earlier = new EarlierLedger();
  for (const { claim } of page) earlier.addClaim(claim);
  for (const { record } of await within<{ record: AttemptRecord }>("record", "records", "order by number desc"))
    earlier.addRecord(record);
  const open = "and cleared_by is null order by raised_at";
  for (const { claim, message } of await within<{ claim: Claim; message: string }>("claim, message", "conflicts", open))
    earlier.addConflict(claim, message);
  for (const flag of await within<Flag>("record, station, message", "flags", open)) earlier.addFlag(flag);
  const entries = [...earlier.facts(() => true)].map((facts) => addUp(facts));
  await sql.rows(
    `update wgm.serials s set facts = given.facts::json, claim = given.claim::json, standing = given.standing::json,
       state = given.state, has_holds = given.has_holds
     from unnest($1::text[], $2::text[], $3::text[], $4::text[], $5::text[], $6::boolean[])
       as given (key, facts, claim, standing, state, has_holds)
     where s.key = given.key collate "C" and s.key > $7 and s.key <= $8`,
    [
      page.map(({ key }) => key),
      entries.map(({ facts }) => JSON.stringify(facts)),
      entries.map(({ claim }) => JSON.stringify(claim)),
      entries.map(({ standing }) => JSON.stringify(standing)),
      entries.map(({ claim }) => claim?.state),
      entries.map(({ standing }) => Boolean(standing?.holds.length)),
      after,
      last,
    ],
  );
  return last;
}

/** Only one of two serials that shared something had the conflict. Now both have it, unless that one was cleared. */
async function convertSharing(sql: Sql): Promise<void> {
  const serials = new Serials(sql, true);
  const conflicts = await sql.rows<{ key: string; by: string | null }>(
    "select key, cleared_by as by from wgm.conflicts",
  );
  for (const { key } of conflicts) await reconsider(serials, key);
  for (const standing of await standingsWithHolds(sql)) {
    const others = othersIn(standing);
    const keys = [standing.serial, ...others].map(serialKey);
    const theirs = conflicts.filter(({ key }) => keys.includes(key));
    const by = theirs[0]?.by;
    if (by && others.length === standing.holds.length && theirs.every((conflict) => conflict.by))
      await addFact(serials, standing, { kind: "clear", others }, { by });
  }
}

export async function migrateToFacts(sql: Transaction): Promise<void> {
  await sql.script(`
    -- A serial's facts only grow. Its claim, state and standing are made from them.
    alter table wgm.serials add facts json, add standing json, add has_holds boolean not null default false, drop confirmed;
    create index serials_with_holds on wgm.serials (key) where has_holds;
    -- The serials that have had a MAC or a certificate while another one had it.
    create table wgm.sharers (mark text collate "C", key text collate "C", primary key (mark, key));

    -- The transaction and the folder that wrote its one row, by which a restore shows.
    create table wgm.origin (written xid8 not null, folder text);
    insert into wgm.origin values (pg_current_xact_id());
    create table wgm.awaited (
      station text not null,
      state text not null check (state in ('may-report', 'needs-import', 'written-off'))
    );
    create unique index awaited_station on wgm.awaited (lower(station));
  `);
  for (let after: string | undefined = ""; after !== undefined; ) after = await convertPage(sql, after);
  await convertSharing(sql);
  await sql.script("drop table wgm.conflicts, wgm.flags");
}
