import { afterAll, expect, test } from "vitest";
import { blankDatabase } from "../../test-support/blank-database.ts";
import { sharedLedgerContract } from "../../test-support/shared-ledger-contract.ts";
import { openEmbedded } from "./embedded.ts";

const database = await openEmbedded(await blankDatabase());
afterAll(() => database.close());

// On tables this small, a plan that is made once is as good as any, and planning takes longer than the query.
await database.rows("set plan_cache_mode = force_generic_plan");

sharedLedgerContract("PGlite", database);

test("plans each query for the tables as they are then", async () => {
  await database.rows("reset plan_cache_mode");
  const select = "select count(*) from pg_class";
  for (let round = 0; round < 9; round++) await database.rows(select);
  const plans = "select generic_plans::int, custom_plans::int from pg_prepared_statements where statement = $1";
  expect(await database.rows(plans, [select])).toEqual([{ generic_plans: 0, custom_plans: 9 }]);
});

test("gives a table's new columns to a query that has run before", async () => {
  await database.transaction((sql) => sql.script("create table growing as select 1 as a"));
  expect(await database.rows("table growing")).toEqual([{ a: 1 }]);
  await database.transaction((sql) => sql.script("alter table growing add b text[] default '{x}'"));
  expect(await database.rows("table growing")).toEqual([{ a: 1, b: ["x"] }]);
});

test("keeps other queries out of a transaction, and takes none after its end", async () => {
  await database.transaction((sql) => sql.script("create table apart (a int)"));
  let outside;
  let ended;
  const failing = database.transaction(async (sql) => {
    await sql.rows("insert into apart values (1)");
    outside = database.rows("insert into apart values (2)");
    ended = sql;
    await sql.rows("select 1 / 0");
  });
  await expect(failing).rejects.toMatchObject({ code: "22012" });
  await outside;
  await expect(ended.rows("insert into apart values (3)")).rejects.toThrow("has ended");
  expect(await database.rows("table apart")).toEqual([{ a: 2 }]);
});

test("makes checkpoints, so that its log does not grow with all that was ever written", async () => {
  const LOG_MIB = "select (sum(size) / 1048576)::int as mib from pg_ls_waldir()";
  const filler = "create table filler as select repeat('x', 1900) from generate_series(1, 9000); drop table filler";
  // Each round writes 17 MiB.
  for (let round = 0; round < 7; round++) await database.transaction((sql) => sql.script(filler));
  expect((await database.rows(LOG_MIB))[0].mib).toBeLessThanOrEqual(64);
});
