import { existsSync, readFileSync } from "node:fs";
import { cp, mkdtemp, rename, rm } from "node:fs/promises";
import { join } from "node:path";

const { version } = JSON.parse(readFileSync("node_modules/@electric-sql/pglite/package.json", "utf8"));
const TEMPLATE = `node_modules/.cache/wgm/pglite-${version}`;

async function makeTemplate() {
  const { PGlite } = await import("@electric-sql/pglite");
  const { blankDatabase } = await import("../../test-support/blank-database.ts");
  const blank = await blankDatabase();
  const partial = await mkdtemp(`${TEMPLATE}-`);
  await (await PGlite.create(partial, blank)).close();
  // Another worker may have been quicker.
  await rename(partial, TEMPLATE).catch(() => rm(partial, { recursive: true }));
}

/** Gives a ledger's new folder the empty database that its first start would take seconds to make. */
export async function addBlankDatabase(folder) {
  if (!existsSync(TEMPLATE)) await makeTemplate();
  await cp(TEMPLATE, join(folder, "pglite"), { recursive: true });
}
