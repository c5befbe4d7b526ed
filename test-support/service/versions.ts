import { cpSync, createReadStream, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openStore } from "../../src/cli/station/open-ledger.ts";
import { clientOf } from "../../src/provisioning/shared/client.ts";
import { importLedger } from "../../src/provisioning/shared/import-ledger.ts";
import { readLedgerFile } from "../../src/provisioning/shared/ledger-file.ts";
import { remoteLedger } from "../../src/provisioning/shared/remote-ledger.ts";
import { openStationLedger } from "../../src/provisioning/shared/station-ledger.ts";
import { migrate } from "../../src/service/migrations.ts";
import { onCable, unitsAt } from "./stations.ts";
import { tablesOf } from "./tables.ts";

async function ofVersion1(database) {
  const dump = readFileSync("fixtures/station/service-v1.sql", "utf8");
  await database.transaction((sql) => sql.script(`drop schema if exists wgm cascade; ${dump}`));
  await migrate(database);
  return database;
}

function shapeOf(database) {
  return database.rows(
    `select indexdef as part from pg_indexes where schemaname = 'wgm'
     union select pg_get_constraintdef(oid) from pg_constraint where connamespace = 'wgm'::regnamespace
     union select concat_ws(' ', table_name, column_name, udt_name, collation_name, is_nullable, is_identity, column_default)
       from information_schema.columns where table_schema = 'wgm' order by 1`,
  );
}

/** What the fixtures of the schema and of the ledger file both hold. */
async function expectTheFixturesLine(admin) {
  const ledger = remoteLedger(admin);
  expect((await ledger.claims()).map(({ serial, state }) => `${serial} ${state}`)).toEqual([
    "SN0001 passed",
    "SN0004 scrapped",
    "SN0005 claimed",
  ]);
  const [failed] = (await ledger.records({ outcome: "fail", limit: 9 })).records;
  expect(failed).toMatchObject({ operator: "Zoë", unit: { serial: "SN0004" } });
  expect(Buffer.from(await ledger.capture(failed.id)).readUInt32LE()).toBe(0x0a0d0d0a);
  expect(await admin.call("line", {})).toMatchObject({ line: { units: 2 }, conflicts: [{ serial: "SN0005" }] });
  const [{ id }] = await admin.call("rosters", {});
  expect((await admin.call("rows", { roster: id, from: 0 }))[0].values).toEqual({ room: "Küche" });
  return { id };
}

export function versionContract(fresh) {
  test("brings a schema of version 1 to the shape of a new one, with its data and tokens", async () => {
    const wanted = await shapeOf((await fresh()).database);
    const { url, admin, database } = await fresh(ofVersion1);
    expect(await shapeOf(database)).toEqual(wanted);
    const roster = await expectTheFixturesLine(admin);
    expect(await unitsAt(() => remoteLedger(admin), roster).run({})).toMatchObject({ serial: "SN0006" });
    await expect(clientOf(url, "wgm_line-2").call("hello", {})).rejects.toThrow("revoked");
  });

  test("goes on from a station's queue of version 1, and delivers it", async () => {
    const { url, admin } = await fresh(ofVersion1);
    const folder = mkdtempSync(join(tmpdir(), "wgm-queue-"));
    cpSync("fixtures/station/queue-v1", folder, { recursive: true });
    const cable = Object.assign(onCable(clientOf(url, "wgm_line-1")), { state: "down" });
    const ledger = await openStationLedger(cable, await openStore(folder, "write"));
    onTestFinished(() => ledger.close().then(() => rmSync(folder, { recursive: true })));
    expect(ledger.contact.status).toMatchObject({ station: "Line 1", queued: 1, reserved: 1 });
    expect((await ledger.newestRoster()).rows).toHaveLength(8);
    const [roster] = await admin.call("rosters", {});
    expect(await unitsAt(() => ledger, roster).run({})).toMatchObject({ serial: "SN0003" });
    cable.state = "up";
    expect(await ledger.contact.beat()).toMatchObject({ refusal: undefined, queued: 0, conflicts: [] });
    const history = { claims: [{ state: "written" }], records: [{ outcome: "fail" }] };
    expect(await admin.call("unit", { text: "SN0002" })).toMatchObject(history);
  });

  test("imports a ledger file of version 1", async () => {
    const { admin } = await fresh();
    await importLedger(admin, () => readLedgerFile(createReadStream("fixtures/station/ledger-file-v1.jsonl"), "v1"));
    await expectTheFixturesLine(admin);
  });

  test("refuses a schema of a later version, and leaves it as it is", async () => {
    const { database } = await fresh();
    await database.rows("update wgm.migrations set version = version + 1000");
    const before = await tablesOf(database);
    await expect(migrate(database)).rejects.toThrow("the newest that this program knows");
    expect(await tablesOf(database)).toEqual(before);
  });
}
