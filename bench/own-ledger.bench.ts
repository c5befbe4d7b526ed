import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "vite";
import { button, expect, test } from "../e2e/support/console.ts";
import { openView, rowsOf } from "../e2e/support/station.ts";
import { wgm } from "../e2e/support/wgm.ts";
import { openLedger, using } from "../src/cli/station/open-ledger.ts";
import { claimRequest, recordOf } from "../test-support/station.ts";

/**
 * The median ms of a claim in each ledger. They take turns, so that the machine's load weighs on both alike. It runs in
 * the page too, so it uses nothing around it.
 */
async function timeClaims(ledgers, request) {
  const times = ledgers.map(() => []);
  for (let round = 0; round < 300; round++) {
    for (const [at, { ledger, roster }] of ledgers.entries()) {
      const start = performance.now();
      const claim = await ledger.claim({ ...request, roster, freshTag: crypto.randomUUID() });
      times[at].push(performance.now() - start);
      if (claim.refused) throw new Error(claim.refused);
    }
  }
  return times.map((each) => each.sort((a, b) => a - b)[150]);
}

/** Passes units through the ledger's own calls. It runs in the page too. */
async function fillLedger(ledger, count, request, sample) {
  const hex = (at) => at.toString(16).padStart(6, "0").match(/../g).join(":");
  const rows = Array.from({ length: count + 300 }, (_, at) => ({
    serial: `SN${at}`,
    mac: `02:57:47:${hex(at)}`,
    values: {},
  }));
  await ledger.addRoster({ id: "all", rows });
  for (let at = 0; at < count; at++) {
    const { serial, tag } = await ledger.claim({
      ...request,
      roster: "all",
      mac: `00:0b:57:${hex(at)}`,
      freshTag: crypto.randomUUID(),
    });
    await ledger.confirm(serial, tag);
    await ledger.finish({ ...sample, id: crypto.randomUUID(), unit: { ...sample.unit, serial, tag } });
  }
  return { ledger, roster: "all" };
}

/**
 * Runs in the page. Filling it by 300,000 durable transactions is slow, so what the ledger writes is collected,
 * and put into the database in bulk.
 */
async function fillInBulk(name, fill) {
  const store = await browser_store.openBrowserStore(name);
  const [values, records] = [new Map(), []];
  async function transact(work) {
    const [result, changes] = await work({ get: async (key) => values.get(key), record: async () => undefined });
    for (const [key, value] of changes.values) values.set(key, value);
    if (changes.record) records.push(changes.record);
    return result;
  }
  const { roster } = await fill(stored_ledger.storedLedger({ ...store, transact }));
  const database = await new Promise((resolve) =>
    indexedDB.open(name).addEventListener("success", ({ target }) => resolve(target.result)),
  );
  const writes = [
    ...[...values].filter(([, value]) => value !== null).map(([key, value]) => ["values", value, key]),
    ...records.map((record) => ["records", record]),
  ];
  while (writes.length > 0) {
    const transaction = database.transaction(["values", "records"], "readwrite");
    for (const [table, value, key] of writes.splice(0, 5000)) transaction.objectStore(table).put(value, key);
    await new Promise((oncomplete, onabort) => Object.assign(transaction, { oncomplete, onabort }));
  }
  return { ledger: stored_ledger.storedLedger(store), roster };
}

function report(name, [few, many]) {
  console.log(
    `a claim ${name}: ${few.toFixed(2)} ms at 1,000 records, ${many.toFixed(2)} ms at 100,000, ratio ${(many / few).toFixed(2)}`,
  );
}

async function compareOpening(folder) {
  async function look(path) {
    const ledger = await openLedger(path, "write");
    expect(await ledger.claims({ serial: "SN500" })).toMatchObject([{ state: "passed" }]);
    expect((await ledger.records({ limit: 1 })).records).toHaveLength(1);
    await ledger.close();
  }
  const command = async (path) =>
    expect((await wgm(["provision", "records", "--ledger", path, "--limit", "1", "--json"])).rows()).toHaveLength(1);
  for (const [what, open] of Object.entries({
    "opening, with a claim and the newest record": look,
    "wgm provision records --limit 1": command,
  })) {
    const times = [[], []];
    for (let round = 0; round < 15; round++) {
      for (const [at, count] of ["1000", "100000"].entries()) {
        const start = performance.now();
        await open(join(folder, count));
        times[at].push(performance.now() - start);
      }
    }
    const [few, many] = times.map((each) => each.sort((a, b) => a - b)[7]);
    console.log(
      `${what}: ${few.toFixed(0)} ms at 1,000 records, ${many.toFixed(0)} ms at 100,000, ratio ${(many / few).toFixed(2)}`,
    );
  }
  const large = join(folder, "100000");
  async function timeOnce(what, work) {
    const start = performance.now();
    await work();
    console.log(`${what}: ${((performance.now() - start) / 1000).toFixed(1)} s`);
  }
  await timeOnce("reading all 100,000 claims, as a station does at its start", () =>
    using(openLedger(large, "read"), (ledger) => ledger.claims()),
  );
  rmSync(join(large, "index"), { recursive: true });
  const size = Math.round(statSync(join(large, "journal.jsonl")).size / 2 ** 20);
  await timeOnce(`making the index of ${size} MiB anew`, () => look(large));
}

test("a claim and the opening at 100,000 records against 1,000, in a folder", async () => {
  test.setTimeout(1_800_000);
  const folder = mkdtempSync(join(tmpdir(), "wgm-"));
  const ledgers = [];
  for (const count of [1000, 100_000])
    ledgers.push(
      await fillLedger(await openLedger(join(folder, `${count}`), "create"), count, claimRequest(), recordOf({})),
    );
  report("in a folder", await timeClaims(ledgers, claimRequest()));
  for (const { ledger } of ledgers) await ledger.close();
  await compareOpening(folder);
  rmSync(folder, { recursive: true });
});

async function addLedgerCode(page) {
  for (const name of ["browser-store", "stored-ledger"]) {
    const lib = { entry: `src/provisioning/ledger/${name}.ts`, formats: ["iife"], name: name.replace("-", "_") };
    const [{ output }] = await build({ configFile: false, logLevel: "error", build: { lib, write: false } });
    await page.addScriptTag({ content: output[0].code });
  }
}

test("a claim at 100,000 records against one at 1,000, in IndexedDB", async ({ overSerial }) => {
  test.setTimeout(1_800_000);
  // This browser has a profile on the disk. The usual one keeps IndexedDB in memory.
  const { page } = await overSerial();
  await addLedgerCode(page);
  const [request, sample] = [claimRequest(), recordOf({})].map((value) => JSON.stringify(value));
  const times = await page.evaluate(`(async () => {
    const ledgers = [];
    for (const count of [1000, 100000]) {
      const fill = (ledger) => (${fillLedger})(ledger, count, ${request}, ${sample});
      ledgers.push(await (${fillInBulk})("bench" + count, fill));
    }
    return (${timeClaims})(ledgers, ${request});
  })()`);
  report("in IndexedDB", times);
});

for (const count of [1000, 10_000]) {
  test(`the page's records and their exports, for ${count} units`, async ({ page }) => {
    await addLedgerCode(page);
    const [request, sample] = [claimRequest(), recordOf({})].map((value) => JSON.stringify(value));
    const fill = `(ledger) => (${fillLedger})(ledger, ${count}, ${request}, ${sample})`;
    await page.evaluate(`(${fillInBulk})("wgm-station-ledger", ${fill}).then(({ ledger }) => ledger.close())`);
    await page.reload();
    await button(page, "Factory station").click();
    await openView(page, "Setup");
    await page.evaluate(() => {
      window.tasks = [];
      const note = (list) => window.tasks.push(...list.getEntries().map(({ duration }) => duration));
      new PerformanceObserver(note).observe({ type: "longtask" });
    });
    async function time(what, work) {
      const start = performance.now();
      await work();
      const seconds = ((performance.now() - start) / 1000).toFixed(1);
      const longest = await page.evaluate(() => Math.round(Math.max(0, ...window.tasks.splice(0))));
      console.log(
        `${count} units, ${what}: ${seconds} s; ${longest ? `a task of ${longest} ms` : "no task of over 50 ms"}`,
      );
    }
    await time("Records", async () => {
      await openView(page, "Records");
      await rowsOf(page, "Records").first().waitFor();
      await page.getByText(`${count} of ${count} attempts passed.`).waitFor();
    });
    for (const name of ["CSV", "JSON", "Certificates", "Field file", "Save the whole ledger"])
      await time(name, () => Promise.all([page.waitForEvent("download"), button(page, name).first().click()]));
  });
}
