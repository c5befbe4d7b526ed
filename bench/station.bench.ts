import { cpSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { card, expect, test } from "../e2e/support/console.ts";
import { asFile, openSetup, startOnPorts, tileWord } from "../e2e/support/station.ts";
import { wgm } from "../e2e/support/wgm.ts";
import { imageHash } from "../src/device/firmware/image.ts";
import { concat } from "../src/protocol/bytes.ts";
import { utf8 } from "../src/protocol/text.ts";
import { Random } from "../src/simulator/random.ts";
import { derOf, flashOf, RENEWAL, SHIPPED } from "../test-support/change-files.ts";
import { LABEL } from "../test-support/labels.ts";
import { servedSimulator } from "../test-support/served-simulator.ts";
import { examplePath, exampleText, macOf, numberedRoster } from "../test-support/station.ts";
import { soak } from "../test-support/station-soak.ts";

const image = concat([utf8("wgm-sim 1.2 build 7\n"), new Random(1).bytes(1000 * 128 - 20)]);
const profile = exampleText("profile.yaml")
  .replace(/sha256: .*/, `sha256: ${imageHash(image)}`)
  .replace(/ {2}- file: certs.*\n/, "");
const rosterOf = (count) =>
  ["serial,mac,room", ...numberedRoster(count).rows.map(({ serial, mac }) => `${serial},${mac},Hall`)].join("\n");

/** Paced modules at the real one's speed, which note when the first is spoken to. */
async function pacedModules(count) {
  const modules = await Promise.all(
    Array.from({ length: count }, (_, at) => servedSimulator({ paced: true, speed: 1, mac: macOf(at, "00:0b:57") })),
  );
  for (const { simulator } of modules) {
    const command = simulator.command.bind(simulator);
    simulator.command = (port, message) => {
      modules.start ??= performance.now();
      if (message.name === "x509_list_certificates") modules.end = performance.now();
      command(port, message);
    };
  }
  return modules;
}

async function oneAgainstSixteen(name, provision, loadsImage = true) {
  const seconds = [];
  for (const count of [1, 16]) {
    const modules = await pacedModules(count);
    await provision(modules);
    for (const { simulator } of loadsImage ? modules : [])
      expect(imageHash(simulator.flash.image)).toBe(imageHash(image));
    seconds.push((modules.end - modules.start) / 1000);
    for (const module of modules) module.close();
  }
  console.log(
    `${name}: 1 unit ${seconds[0].toFixed(1)} s, 16 units ${seconds[1].toFixed(1)} s, ratio ${(seconds[1] / seconds[0]).toFixed(3)}`,
  );
}

/** `profileFor(id)` gives the profile for the ledger with that id. `inspect(path, modules)` looks at the outcome. */
async function provisionInWgm(modules, profileFor, inspect = () => {}) {
  const folder = mkdtempSync(join(tmpdir(), "wgm-"));
  const path = (file) => join(folder, file);
  const id = (await wgm(["provision", "id", "--ledger", path("ledger"), "--new-ledger"])).stdout.trim();
  cpSync(examplePath("ca.pem"), path("ca.pem"));
  for (const end of ["pem", "key"]) cpSync(`fixtures/identity/ec-ca.${end}`, path(`issuer.${end}`));
  const files = { "p.yaml": profileFor(id), "simulated.dfu": image, "roster.csv": rosterOf(16) };
  for (const [file, content] of Object.entries(files)) writeFileSync(path(file), content);
  const ports = modules.flatMap(({ url }) => ["--port", url]);
  const args = ["provision", path("p.yaml"), "--ledger", path("ledger"), "--labels", path("labels.zpl"), "--yes"];
  const run = await wgm([...args, ...ports], { env: { CA: "test-ca" } });
  expect(run.status, run.stderr).toBe(0);
  inspect(path, modules);
  rmSync(folder, { recursive: true });
}

function inWgm(name, profileFor, inspect) {
  return oneAgainstSixteen(name, (modules) => provisionInWgm(modules, profileFor, inspect));
}

function identityWith(key) {
  const files = { ca: "issuer.pem", caKey: "issuer.key", password: `\${secret:CA}` };
  return { ...files, key, days: 30, storeAt: 0x8100, subject: { CN: `\${serial}` } };
}

test("16 units against one, in wgm provision", () => inWgm("wgm provision", () => profile));

for (const key of ["p256", "rsa2048"]) {
  const profileFor = (id) => `${profile.replace("ledger: any", `ledger: ${id}`)}
identity: ${JSON.stringify(identityWith(key))}
label: ${JSON.stringify(LABEL)}`;
  test(`16 units against one, with ${key} identities and labels`, () =>
    inWgm(`${key} identities and labels`, profileFor, (path, modules) => {
      expect(readFileSync(path("labels.zpl"), "utf8").match(/\^XZ/g)).toHaveLength(modules.length);
      const keys = modules.map(({ simulator }) => Buffer.from(simulator.flash.keys.get(0x8101)).toString("hex"));
      expect(new Set(keys).size).toBe(modules.length);
      modules.end = statSync(path("labels.zpl")).mtimeMs - performance.timeOrigin;
    }));
}

/** The parts of a cycle that the module itself needs. Each runs from one message at the module to another. */
const OWN_WORK = {
  upload: ["dfu_flash_set_address", "dfu_flash_upload_finish"],
  "radio's start": ["sme_wifi_on", "sme_wifi_is_on"],
  scan: ["sme_start_ssid_scan", "sme_scanned"],
  join: ["sme_connect_ssid", "sme_interface_status"],
};
const UPTIME_S = 2;

/** When a simulator first takes each command, and first raises each event. */
function firstTimesAt(simulator) {
  const times = {};
  for (const [method, place] of [
    ["command", 1],
    ["emit", 0],
  ]) {
    const original = simulator[method].bind(simulator);
    simulator[method] = (...given) => {
      times[given[place].name] ??= performance.now();
      return original(...given);
    };
  }
  return times;
}

for (const key of ["p256", "rsa2048"]) {
  test(`a unit's cycle against the module's own work, with a ${key} identity`, async () => {
    const [module] = await pacedModules(1);
    const times = firstTimesAt(module.simulator);
    const profileFor = (id) =>
      JSON.stringify({
        ...{ version: 2, name: "Sensor", product: "Sensor", ledger: id, roster: "roster.csv", mac: "roster" },
        firmware: { file: "simulated.dfu", sha256: imageHash(image), version: "1.2 build 7" },
        keys: [{ key: 0x8000, text: `\${serial}` }],
        identity: identityWith(key),
        tests: [
          { test: "network", ssid: "Workshop", minRssi: -65 },
          { test: "join", ssid: "Guest" },
        ],
        uptime: UPTIME_S,
      });
    let saved: number;
    await provisionInWgm([module], profileFor, (path) => {
      saved = statSync(path("ledger/journal.jsonl")).mtimeMs - performance.timeOrigin;
    }).finally(module.close);
    expect(imageHash(module.simulator.flash.image)).toBe(imageHash(image));
    expect(module.simulator.flash.keys.has(0x8101)).toBe(true);
    const parts = Object.entries(OWN_WORK).map(([name, [from, to]]) => [name, (times[to] - times[from]) / 1000]);
    const alone = parts.reduce((sum, [, seconds]) => sum + seconds, UPTIME_S);
    const cycle = (saved - times.system_reset) / 1000;
    const listed = parts.map(([name, seconds]) => `${name} ${seconds.toFixed(1)} s`).join(", ");
    console.log(
      `A cycle with ${key}, from its first reset to its saved record: ${cycle.toFixed(1)} s. ${listed} and uptime ${UPTIME_S} s: ${alone.toFixed(1)} s. Ratio ${(cycle / alone).toFixed(3)}`,
    );
  });
}

/** Units that have passed get a change with a ledger. The time runs from the first command to the last. */
function applyInWgm(name, fields) {
  return oneAgainstSixteen(
    name,
    async (modules) => {
      const folder = mkdtempSync(join(tmpdir(), "wgm-"));
      const path = (file) => join(folder, file);
      cpSync("fixtures/change", folder, { recursive: true });
      const ledger = ["--ledger", path("ledger")];
      const id = (await wgm(["provision", "id", ...ledger, "--new-ledger"])).stdout.trim();
      const station = {
        ...SHIPPED,
        name: "Sensor",
        product: "Sensor",
        ledger: id,
        roster: "roster.csv",
        mac: "roster",
      };
      const files = {
        "p.yaml": JSON.stringify(station).replaceAll("%{", () => "${"),
        "c.yaml": JSON.stringify({ change: 1, name, ...fields }),
        "app.dfu": image,
        "roster.csv": rosterOf(16),
      };
      for (const [file, content] of Object.entries(files)) writeFileSync(path(file), content);
      const ports = modules.flatMap(({ url }) => ["--port", url]);
      for (const args of [
        ["provision", path("p.yaml")],
        ["apply", path("c.yaml")],
      ]) {
        modules.start = undefined;
        const run = await wgm([...args, ...ledger, ...ports, "--yes"], { env: { HOME: folder } });
        expect(run.status, run.stderr).toBe(0);
      }
      modules.end = statSync(path("ledger/journal.jsonl")).mtimeMs - performance.timeOrigin;
      for (const { simulator } of modules) expect(flashOf(simulator).certificates).toContain(derOf("ca2.pem"));
      rmSync(folder, { recursive: true });
    },
    fields.firmware !== undefined,
  );
}

const NEW_CA = { certificates: [{ file: "ca2.pem" }], keys: [{ key: 0x8002, text: "eu" }] };
test("16 units against one, in wgm apply", async () => {
  await applyInWgm("wgm apply, a CA and a key", NEW_CA);
  await applyInWgm("wgm apply, with an image and a renewal", {
    ...NEW_CA,
    firmware: { file: "app.dfu", sha256: imageHash(image), version: "1.2 build 7" },
    identity: RENEWAL,
    remove: { certificates: [{ file: "ca1.pem" }] },
  });
});

async function setUp(page) {
  await openSetup(page);
  await page.getByLabel("Profile text").fill(profile);
  await page
    .getByLabel("Choose or drop the image")
    .setInputFiles([asFile("simulated.dfu", image), asFile("ca.pem", exampleText("ca.pem"))]);
}

test("16 units against one, in the page", ({ overSerial }) =>
  oneAgainstSixteen("the page over Web Serial", async (modules) => {
    const { page } = await overSerial(...modules);
    await setUp(page);
    await page.getByLabel("Choose or drop a roster").setInputFiles(asFile("roster.csv", rosterOf(16)));
    await expect(card(page, "Profile")).toContainText("Ready");
    await startOnPorts(page);
    // Polling the page meanwhile would take time from the process that paces the lines.
    await page.waitForTimeout(24_000);
    for (const at of modules.keys()) await expect(tileWord(page, `Port ${at + 1}`)).toHaveText("PASS");
    await page.close();
  }));

test("a roster of 100,000 rows in the page", async ({ page }) => {
  await setUp(page);
  const path = test.info().outputPath("roster.csv");
  writeFileSync(path, rosterOf(100_000));
  await page.evaluate(() => {
    let last = performance.now();
    window.longestPause = 0;
    setInterval(() => {
      window.longestPause = Math.max(window.longestPause, performance.now() - last);
      last = performance.now();
    }, 4);
  });
  const start = performance.now();
  await page.getByLabel("Choose or drop a roster").setInputFiles(path);
  await expect(card(page, "Profile")).toContainText("Ready for 100,000 units");
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(
    `100,000 rows: ready in ${seconds} s; the main thread's longest pause ${Math.round(await page.evaluate(() => window.longestPause))} ms`,
  );
});

test("1,000 units that break, at a station that is killed", async () => {
  test.setTimeout(1_800_000);
  console.log(await soak({ count: 1000, ports: 16, unitsPerKill: 25, seed: Number(process.env.WGM_SEED ?? 110) }));
});
