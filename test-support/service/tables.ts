/** Every row of every table, as JSON text by the table's name. */
export async function tablesOf(database) {
  const names = await database.rows("select tablename as name from pg_tables where schemaname = 'wgm' order by 1");
  const tables = {};
  for (const { name } of names) {
    const rows = await database.rows(`select row_to_json(t)::text as row from wgm.${name} t order by 1`);
    tables[name] = rows.map(({ row }) => row);
  }
  return tables;
}

/** Gives the function that puts all tables back as they are now. */
export async function backUp(database) {
  const names = Object.keys(await tablesOf(database)).sort((a, b) => Number(b === "rosters") - Number(a === "rosters"));
  const each = (statement) => names.map(statement).join(";");
  const run = (script) => database.transaction((sql) => sql.script(script));
  await run(`drop schema if exists backup cascade; create schema backup;
    ${each((name) => `create table backup.${name} as table wgm.${name}`)}`);
  return () =>
    run(`truncate ${names.map((name) => `wgm.${name}`)};
      ${each((name) => `insert into wgm.${name} overriding system value table backup.${name}`)}`);
}
