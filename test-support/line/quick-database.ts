import { PGlite, parse, protocol } from "@electric-sql/pglite";
import pLimit from "p-limit";
import { migrate } from "../../src/service/migrations.ts";

const { serialize } = protocol;

/** PGlite in memory, which plans each statement only once. That is safe for tiny tables, and several times as quick. */
export async function quickDatabase() {
  const pglite = await PGlite.create();
  const inTurn = pLimit(1);
  const statements = new Map();
  const send = (...messages) =>
    pglite.execProtocolStream(Buffer.concat([...messages, serialize.sync()]), { syncToFs: false });

  async function prepare(text) {
    const name = `s${statements.size}`;
    const answer = await send(serialize.parse({ name, text }), serialize.describe({ type: "S", name }));
    const columns = answer.find((message) => message.name === "rowDescription")?.fields;
    statements.set(text, { name, columns, types: parse.parseDescribeStatementResults(answer) });
    return statements.get(text);
  }

  async function rows(text, parameters = []) {
    const { name, columns, types } = statements.get(text) ?? (await prepare(text));
    const values = parameters.map((value, at) =>
      value == null ? null : (pglite.serializers[types[at]] ?? String)(value),
    );
    const answer = await send(serialize.bind({ statement: name, values }), serialize.execute({}));
    const read = (field, at) => [
      columns[at].name,
      field === null ? null : (pglite.parsers[columns[at].dataTypeID] ?? String)(field),
    ];
    return answer
      .filter((message) => message.name === "dataRow")
      .map(({ fields }) => Object.fromEntries(fields.map(read)));
  }

  const script = (text) => send(serialize.query(text));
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
