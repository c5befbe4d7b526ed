import { PGlite } from "@electric-sql/pglite";
import pLimit from "p-limit";
import { migrate } from "../../src/service/migrations.ts";
import { preparedRows } from "../../src/service/prepared-rows.ts";
import { blankDatabase } from "../blank-database.ts";

/** It is small, and needs neither statistics nor to outlive a crash. */
const SETTINGS = [
  "shared_buffers=16MB",
  "track_counts=off",
  "track_activities=off",
  "synchronous_commit=off",
  "full_page_writes=off",
];

/** PGlite in memory, which plans each statement only once. That is safe for tiny tables, and several times as quick. */
export async function quickDatabase() {
  const startParams = [...PGlite.defaultStartParams, ...SETTINGS.flatMap((setting) => ["-c", setting])];
  const pglite = await PGlite.create({ ...(await blankDatabase()), startParams });
  const inTurn = pLimit(1);
  const { rows } = preparedRows(pglite);
  // New statistics would have the statements planned again.
  const script = async (text) => /^analyze [\w.]+$/.test(text) || pglite.exec(text);
  const database = {
    rows: (text, parameters) => inTurn(() => rows(text, parameters)),
    transaction: (work) =>
      inTurn(async () => {
        await rows("begin");
        const result = await work({ rows, script }).catch((error) =>
          script("rollback").then(() => Promise.reject(error)),
        );
        await rows("commit");
        return result;
      }),
    close: () => pglite.close(),
  };
  await migrate(database);
  await script("set plan_cache_mode = force_generic_plan; set session_replication_role = replica; set jit = off");

  const tables = (await rows("select tablename from pg_tables where schemaname = 'wgm'")).map((row) => row.tablename);
  await script(`create schema blank; create schema backup;
    ${tables.map((name) => `create table blank.${name} as table wgm.${name}; create table backup.${name} (like wgm.${name})`).join(";")}`);
  const forEachTable = (statement) => rows(`with ${tables.map((name) => `of_${name} as (${statement(name)})`)} select`);
  const copy = (from, to) =>
    database.transaction(async () => {
      await forEachTable((name) => `delete from ${to}.${name}`);
      await forEachTable((name) => `insert into ${to}.${name} overriding system value table ${from}.${name}`);
    });
  let emptied = 0;
  return {
    ...database,
    dump: () => copy("wgm", "backup"),
    /** As `pg_restore` does. */
    restore: () => copy("backup", "wgm"),
    /** Makes it a new ledger with this id. */
    async empty(id) {
      await copy("blank", "wgm");
      if (++emptied % 25 === 0) await script("vacuum");
      await rows("update wgm.origin set written = pg_current_xact_id()");
      await rows("update wgm.ledgers set id = $1", [id]);
    },
  };
}
