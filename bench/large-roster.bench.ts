import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "../e2e/support/console.ts";
import { openSetup } from "../e2e/support/station.ts";
import { spawnWgm, wgm } from "../e2e/support/wgm.ts";
import { listening, ON_A_FREE_PORT } from "../test-support/ledger-process.ts";
import { withCluster } from "../test-support/postgres-cluster.ts";
import { servedSimulator } from "../test-support/served-simulator.ts";
import { heldBy, macOf } from "../test-support/station.ts";
import { medianOf } from "./bare-loop.ts";

const HEAP_MB = Number(process.env.WGM_HEAP_MB ?? 512);
const SIZES = [1000, Number(process.env.WGM_ROWS ?? 1_000_000)];
const LATER_STARTS = 3;
const PROFILE = `version: 2
product: Sensor
ledger: any
name: Sensor
roster: roster.csv
mac: roster
uptime: 1
keys:
  - { key: 0x8000, text: "\${serial}" }
  - { key: ap_ssid, value: "\${name}" }
`;
const serialOf = (number) => `SN${String(number).padStart(8, "0")}`;
const rowsIn = (size) => `${size.toLocaleString("en")} rows`;
const secondsSince = (start) => (performance.now() - start) / 1000;

/** `work` gets a function that gives the path of a file beside the profile and the roster, and the size. */
async function withRoster(size, work) {
  const folder = mkdtempSync(join(tmpdir(), "wgm-"));
  const rows = Array.from({ length: size }, (_, at) => `${serialOf(at)},${macOf(at)},Sensor ${at}`);
  writeFileSync(join(folder, "roster.csv"), `serial,mac,name\n${rows.join("\n")}\n`);
  writeFileSync(join(folder, "p.yaml"), PROFILE);
  return work((name) => join(folder, name), size).finally(() => rmSync(folder, { recursive: true }));
}

async function underTheLimit(args, env) {
  const run = await wgm(args, { env: { ...env, NODE_OPTIONS: `--max-old-space-size=${HEAP_MB}` } });
  expect(run.status, run.stderr).toBe(0);
}

/** The seconds from the start of `wgm` until the unit has its row, and until the command has ended. */
async function runUnit(number, args, env) {
  const { simulator, url, close } = await servedSimulator({ mac: macOf(number, "00:0b:57") });
  const start = performance.now();
  const command = simulator.command.bind(simulator);
  let untilRow: number;
  simulator.command = (port, message) => {
    if (message.name === "flash_ps_save") untilRow ??= secondsSince(start);
    command(port, message);
  };
  await underTheLimit(["provision", ...args, "--port", url, "--yes"], env).finally(close);
  expect(heldBy(simulator)).toMatchObject({ serial: serialOf(number), mac: macOf(number), ssid: `Sensor ${number}` });
  return { untilRow, whole: secondsSince(start) };
}

/** A later start finds the roster and a claim in the ledger already. */
async function starts(args, env) {
  const runs = [];
  for (let number = 0; number <= LATER_STARTS; number++) runs.push(await runUnit(number, args, env));
  const [first, ...later] = runs;
  return {
    "first start": first.untilRow,
    "second start": medianOf(later.map(({ untilRow }) => untilRow)),
    "second start, with its unit": medianOf(later.map(({ whole }) => whole)),
  };
}

/** `measure` gives seconds by their names. */
async function compareSizes(where, measure) {
  const few = await withRoster(SIZES[0], measure);
  const many = await withRoster(SIZES[1], measure);
  for (const name of Object.keys(few))
    console.log(
      `${where}, ${name}: ${rowsIn(SIZES[0])} ${few[name].toFixed(2)} s, ${rowsIn(SIZES[1])} ${many[name].toFixed(2)} s, ratio ${(many[name] / few[name]).toFixed(2)}`,
    );
}

test("a large roster against a small one, in a folder", () =>
  compareSizes("In a folder", (path) => starts([path("p.yaml"), "--ledger", path("ledger")], { HOME: path("home") })));

test("a large roster against a small one, as a product of a shared ledger", () =>
  compareSizes("As a product", async (path) => {
    let seconds: object;
    await withCluster(async (cluster) => {
      const service = await listening(spawnWgm([...ON_A_FREE_PORT, "--database", cluster.url]));
      const env = { WGM_TOKEN: service.adminToken, HOME: path("home") };
      const ledger = ["--ledger", service.url];
      try {
        const start = performance.now();
        await underTheLimit(["ledger", "publish", path("p.yaml"), ...ledger], env);
        const publishing = secondsSince(start);
        seconds = { publishing, ...(await starts(["--product", "Sensor", "--queue", path("queue"), ...ledger], env)) };
      } finally {
        await service.stop();
      }
    });
    return seconds;
  }));

test("a large roster against a small one, in the page", async ({ page }) => {
  await openSetup(page);
  await page.getByLabel("Profile text").fill(PROFILE);
  await compareSizes("In the page", async (path, size) => {
    async function untilReady(act) {
      const start = performance.now();
      await act();
      // A locator would look only twice a second by then.
      const words = `Ready for ${size.toLocaleString("en")} units`;
      await page.waitForFunction((words) => document.body.textContent.includes(words), words, { timeout: 0 });
      return secondsSince(start);
    }
    const first = await untilReady(() => page.getByLabel("Choose or drop a roster").setInputFiles(path("roster.csv")));
    const reloads = [];
    for (let count = 0; count < LATER_STARTS; count++) reloads.push(await untilReady(() => page.reload()));
    return { "first start": first, "a reload": medianOf(reloads) };
  });
});
