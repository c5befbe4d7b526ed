import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { blankDatabase } from "../../test-support/blank-database.ts";
import { openEmbedded } from "./embedded.ts";

test("syncs the log before a commit is acknowledged, and acknowledges none that the disk refuses", async () => {
  const dataDir = fs.mkdtempSync(join(tmpdir(), "wgm-"));
  const database = await openEmbedded({ dataDir, ...(await blankDatabase()) });
  const synced = [];
  const sync = vi.spyOn(fs, "fsyncSync").mockImplementation((descriptor) => synced.push(fs.fstatSync(descriptor).ino));
  syncBuiltinESMExports();
  onTestFinished(async () => {
    sync.mockRestore();
    syncBuiltinESMExports();
    await database.close();
    fs.rmSync(dataDir, { recursive: true });
  });
  const commit = (name) => database.transaction((sql) => sql.script(`create table ${name} ()`));
  await commit("first");
  const [{ log }] = await database.rows("select pg_walfile_name(pg_current_wal_lsn()) as log");
  expect(synced).toEqual([fs.statSync(join(dataDir, "pg_wal", log)).ino]);

  sync.mockImplementation(() => {
    throw Object.assign(new Error("The disk has failed."), { code: "EIO" });
  });
  await expect(commit("second")).rejects.toThrow("could not fsync");
  expect(database.crashed.aborted).toBe(true);
});
