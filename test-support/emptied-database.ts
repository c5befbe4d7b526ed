import { newLedgerId } from "../src/provisioning/ledger/identity.ts";
import { migrate } from "../src/service/migrations.ts";

/** Deleted rows stay in a table's file, and would slow every later test down. */
const LARGEST_BYTES = 256 * 1024;
const SHAPE = `select array_agg(oid order by oid)::text as relations, max(pg_relation_size(oid))::float8 as bytes
  from pg_class where relnamespace = to_regnamespace('wgm')`;
const NAMES = "select relname from pg_class where relnamespace = to_regnamespace('wgm') and relkind = $1";

/** For each database, the schema that was made here, and the statements that take it back to how the migrations left it. */
const made = new WeakMap();

async function remake(database) {
  await database.transaction((sql) => sql.script("drop schema if exists wgm cascade"));
  await migrate(database);
  const namesOf = async (kind) => (await database.rows(NAMES, [kind])).map(({ relname }) => `wgm.${relname}`);
  const tables = await namesOf("r");
  const statements = [`with ${tables.map((table, at) => `gone${at} as (delete from ${table})`)} select`];
  for (const table of tables) {
    const [{ rows }] = await database.rows(`select quote_literal(json_agg(t)) as rows from ${table} t`);
    if (rows) statements.push(`insert into ${table} select * from json_populate_recordset(null::${table}, ${rows})`);
  }
  for (const sequence of await namesOf("S")) statements.push(`select setval('${sequence}', 1, false)`);
  statements.push("update wgm.origin set written = pg_current_xact_id()");
  const [{ relations }] = await database.rows(SHAPE);
  made.set(database, { relations, statements });
}

/** Makes the database a new ledger. Deleting the rows is much quicker than migrating again, so the schema stays if it can. */
export async function emptied(database) {
  const known = made.get(database);
  const [{ relations, bytes }] = await database.rows(SHAPE);
  if (known?.relations !== relations || bytes > LARGEST_BYTES) await remake(database);
  else
    await database.transaction(async (sql) => {
      for (const statement of known.statements) await sql.rows(statement);
      await sql.rows("update wgm.ledgers set id = $1", [newLedgerId()]);
    });
  return database;
}
