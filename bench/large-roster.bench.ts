import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { spawnWgm, wgm } from "../e2e/support/wgm.ts";
import { listening, ON_A_FREE_PORT } from "../test-support/ledger-process.ts";
import { withCluster } from "../test-support/postgres-cluster.ts";
import { servedSimulator } from "../test-support/served-simulator.ts";
import { heldBy, macOf } from "../test-support/station.ts";

const HEAP_MB = Number(process.env.WGM_HEAP_MB ?? 512);
const PROFILE = `version: 1
name: Sensor
roster: roster.csv
mac: roster
keys:
  - { key: 0x8000, text: "\${serial}" }
  - { key: ap_ssid, value: "\${name}" }
`;
const serialOf = (number) => `SN${String(number).padStart(8, "0")}`;

async function withRoster(work) {
  const folder = mkdtempSync(join(tmpdir(), "wgm-"));
  const rows = Array.from({ length: 1_000_000 }, (_, at) => `${serialOf(at)},${macOf(at)},Sensor ${at}`);
  writeFileSync(join(folder, "roster.csv"), `serial,mac,name\n${rows.join("\n")}\n`);
  writeFileSync(join(folder, "p.yaml"), PROFILE);
  await work((name) => join(folder, name)).finally(() => rmSync(folder, { recursive: true }));
}

async function underTheLimit(what, args, env) {
  const start = performance.now();
  const run = await wgm(args, { env: { ...env, NODE_OPTIONS: `--max-old-space-size=${HEAP_MB}` } });
  expect(run.status, run.stderr).toBe(0);
  console.log(`${what}: ${((performance.now() - start) / 1000).toFixed(0)} s under a heap of ${HEAP_MB} MB`);
}

/** The second unit finds the roster and a claim in the ledger already. */
async function twoUnits(where, args, env) {
  for (const number of [0, 1]) {
    const unit = await servedSimulator({ mac: macOf(number, "00:0b:57") });
    await underTheLimit(
      `${where}, unit ${number + 1}`,
      ["provision", ...args, "--port", unit.url, "--yes"],
      env,
    ).finally(unit.close);
    expect(heldBy(unit.simulator)).toMatchObject({
      serial: serialOf(number),
      mac: macOf(number),
      ssid: `Sensor ${number}`,
    });
  }
}

test("a unit from a roster of 1,000,000 rows, in a folder", () =>
  withRoster((path) => twoUnits("In a folder", [path("p.yaml"), "--ledger", path("ledger")])));

test("a unit from a roster of 1,000,000 rows, as a product of a shared ledger", () =>
  withRoster((path) =>
    withCluster(async (cluster) => {
      const service = await listening(spawnWgm([...ON_A_FREE_PORT, "--database", cluster.url]));
      const [env, ledger] = [{ WGM_TOKEN: service.adminToken }, ["--ledger", service.url]];
      try {
        await underTheLimit("Publishing", ["ledger", "publish", path("p.yaml"), ...ledger], env);
        await twoUnits("As a product", ["--product", "Sensor", "--queue", path("queue"), ...ledger], env);
      } finally {
        await service.stop();
      }
    }),
  ));
