import { PGlite, type PGliteOptions, type Transaction as PGliteTransaction } from "@electric-sql/pglite";
import type { Database, Sql } from "./database.ts";

const VACUUM_MS = 60 * 60 * 1000;

const rowsFrom =
  (from: Pick<PGliteTransaction, "query">): Sql["rows"] =>
  async (text, parameters = []) =>
    (await from.query<never>(text, [...parameters])).rows;

/** PGlite has one connection, and runs one transaction after the other. */
export async function openEmbedded(options: PGliteOptions): Promise<Database> {
  const pglite = await PGlite.create(options);
  // It has no background processes, and so nothing that would vacuum it.
  const vacuuming = setInterval(() => pglite.exec("vacuum analyze").catch(() => {}), VACUUM_MS).unref();
  return {
    rows: rowsFrom(pglite),
    transaction: (work) =>
      pglite.transaction((sql) => work({ rows: rowsFrom(sql), script: async (text) => void (await sql.exec(text)) })),
    close() {
      clearInterval(vacuuming);
      return pglite.close();
    },
  };
}
