import { closeSync, existsSync, mkdirSync, openSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { PGlite } from "@electric-sql/pglite";
import { waitForLock } from "fs-native-extensions";

const { version } = JSON.parse(readFileSync("node_modules/@electric-sql/pglite/package.json", "utf8"));
const FOLDER = "node_modules/.cache/wgm";
const FILE = `${FOLDER}/pglite-${version}.tar`;

async function make() {
  const pglite = await PGlite.create();
  writeFileSync(`${FILE}.partial`, await (await pglite.dumpDataDir("none")).bytes());
  await pglite.close();
  renameSync(`${FILE}.partial`, FILE);
}

/** The options with which PGlite starts as a new database. Its `initdb` takes seconds, so that runs once for all tests. */
export async function blankDatabase() {
  mkdirSync(FOLDER, { recursive: true });
  const lock = openSync(`${FILE}.lock`, "a+");
  try {
    await waitForLock(lock);
    if (!existsSync(FILE)) await make();
  } finally {
    closeSync(lock);
  }
  return { loadDataDir: new Blob([readFileSync(FILE)]) };
}
