import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { spawnWgm, wgm } from "../e2e/support/wgm.ts";
import { listening, ON_A_FREE_PORT } from "../test-support/ledger-process.ts";
import { withCluster } from "../test-support/postgres-cluster.ts";
import { editedWorkbook } from "../test-support/rosters.ts";
import { macOf } from "../test-support/station.ts";
import { writeAuthority, writeLedger } from "./written-ledger.ts";

const UNITS = Number(process.env.WGM_UNITS ?? 10_000);
const CHANGE = `change: 1\nname: Region\nkeys: [{ key: 0x8002, text: eu }]\n`;

/** Runs `work` at a tenth of a size and at that size, in a folder of its own, and compares the commands that it has timed. */
async function compareSizes(size, what, work) {
  const seconds = new Map();
  for (const count of [size / 10, size]) {
    const folder = mkdtempSync(join(tmpdir(), "wgm-"));
    /** In a line, `@name` is a file in the folder. It must print this many lines or more. */
    async function time(line, { lines = 0, env } = {}) {
      const args = line.split(" ").map((word) => word.replace(/^@/, `${folder}/`));
      const start = performance.now();
      const { status, stdout, stderr } = await wgm(args, { env: { HOME: folder, ...env } });
      const name = line.replace(/ --(ledger|ca|ca-key) \S+| --yes|@/g, "");
      seconds.set(name, [...(seconds.get(name) ?? []), (performance.now() - start) / 1000]);
      expect(status, stderr).toBe(0);
      expect(stdout.split("\n").length).toBeGreaterThan(lines);
    }
    await work(count, folder, time).finally(() => rmSync(folder, { recursive: true }));
  }
  for (const [name, [few, many]] of seconds)
    console.log(
      `wgm ${name}: ${many.toFixed(1)} s for ${size.toLocaleString("en")} ${what}, ${few.toFixed(1)} s for a tenth, ratio ${(many / few).toFixed(1)}`,
    );
}

/** One unit in ten is revoked. */
async function writeUnits(folder, count) {
  await writeLedger(join(folder, "line"), count, writeAuthority(folder), (number) => number % 10 === 0);
  writeFileSync(join(folder, "change.yaml"), CHANGE);
  // This makes the folder's index, which a station keeps up as it goes.
  expect(await wgm(["provision", "id", "--ledger", join(folder, "line"), "--new-ledger"])).toMatchObject({ status: 0 });
}

async function timeReading(count, time, ledger, env) {
  const shipped = 0.9 * count;
  for (const [line, lines] of [
    ["provision records --json", count],
    ["provision records --csv", count],
    ["provision records --failures", 0],
    ["provision figures", 1],
    ["provision claims --all", count],
    ["provision certificates --simulated", shipped],
    ["provision crl @units.crl --ca @ca.pem --ca-key @ca.key --yes", 0],
    ["change lacking @change.yaml", shipped],
    ["change pack @change.yaml @package.json --yes", 0],
  ])
    await time(`${line} --ledger ${ledger}`, { lines, env });
}

const rowsOf = (count) => Array.from({ length: count }, (_, at) => [`SN${at}`, macOf(at), `Sensor ${at}`]);
const HEAD = ["serial", "mac", "name"];

test("reading a roster", async () => {
  await compareSizes(50 * UNITS, "rows", async (count, folder, time) => {
    writeFileSync(join(folder, "units.csv"), [HEAD, ...rowsOf(count)].join("\n"));
    await time("roster @units.csv", { lines: count });
  });
  await compareSizes(5 * UNITS, "rows", async (count, folder, time) => {
    const cell = (line) => (text, at) => `<c r="${"ABC"[at]}${line}" t="inlineStr"><is><t>${text}</t></is></c>`;
    const rows = [HEAD, ...rowsOf(count)].map(
      (row, at) => `<row r="${at + 1}">${row.map(cell(at + 1)).join("")}</row>`,
    );
    const fill = (xml) => xml.replace(/<sheetData>.*<\/sheetData>/s, `<sheetData>${rows.join("")}</sheetData>`);
    writeFileSync(join(folder, "units.xlsx"), editedWorkbook("roster.xlsx", { "sheet1.xml": fill }));
    await time("roster @units.xlsx", { lines: count });
  });
});

test("reading a folder's ledger", () =>
  compareSizes(UNITS, "units", async (count, folder, time) => {
    await writeUnits(folder, count);
    await timeReading(count, time, "@line");
  }));

test("filling and reading a shared ledger", () =>
  compareSizes(UNITS / 2, "units", async (count, folder, time) => {
    await writeUnits(folder, count);
    await withCluster(async (cluster) => {
      const { url, adminToken, stop } = await listening(spawnWgm([...ON_A_FREE_PORT, "--database", cluster.url]));
      const env = { WGM_TOKEN: adminToken };
      try {
        for (const line of ["import @line", "export @saved.jsonl --yes", "field-file @field.json --yes"])
          await time(`ledger ${line} --ledger ${url}`, { env });
        await timeReading(count, time, url, env);
      } finally {
        await stop();
      }
    });
  }));
