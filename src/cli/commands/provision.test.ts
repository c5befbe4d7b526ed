import {
  copyFileSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { onFakeClock } from "../../../test-support/rig.ts";
import { runWgm } from "../../../test-support/run-wgm.ts";
import { examplePath, exampleRow, heldBy, wantedFor } from "../../../test-support/station.ts";
import { Simulator } from "../../simulator/simulator.ts";

onFakeClock();

const EXAMPLE = examplePath("profile.yaml");
const [FIRST, SECOND] = ["tcp://127.0.0.1:1", "tcp://127.0.0.1:2"];
const profilePath = (name) => `fixtures/inputs/profiles/${name}`;
const folder = mkdtempSync(join(tmpdir(), "wgm-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("touches nothing until all is given, then passes one unit and fails another, and settles its claim", async () => {
  const good = new Simulator();
  const weak = new Simulator({ mac: "00:0b:57:00:00:02", faults: [{ name: "weak-signal" }] });
  const served = [good, weak];
  const ledger = ["--ledger", join(folder, "ledger")];
  const run = (...args) => runWgm(["provision", EXAMPLE, "--port", FIRST, ...args], { served });
  const tool = (...args) => runWgm(["provision", ...args, ...ledger]);
  expect(await run("--yes")).toMatchObject({ status: 2, stderr: expect.stringContaining("No ledger is given") });
  expect(await run(...ledger)).toMatchObject({ status: 2, stderr: expect.stringContaining("Add --yes") });
  expect((await run(...ledger, "--dry-run")).stdout).toMatch(/would become SN0001.*ap_ssid +none +-> +Sensor Kitchen/s);
  expect([existsSync(ledger[1]), good.flash.keys.size]).toEqual([false, 1]);

  const scanned = await runWgm(["provision", EXAMPLE, "--port", FIRST, ...ledger, "--yes", "--scan"], {
    served,
    input: "SN0004\n",
  });
  expect(scanned).toMatchObject({ status: 0, stdout: expect.stringMatching(/^PASS .* SN0004/) });
  expect((await run("--port", SECOND, ...ledger, "--yes", "--operator", "=Ada")).status).toBe(1);
  expect(heldBy(good)).toMatchObject(wantedFor(exampleRow("SN0004")));

  const [failed] = (await tool("records", "--search", "sn0001", "--json")).rows();
  expect(failed).toMatchObject({ outcome: "fail", operator: "=Ada", failure: { step: "Network Workshop" } });
  expect((await tool("records", "--csv")).stdout).toMatch(/signal \(dBm\).*"'=Ada".*,-\d\d,at least -65/s);
  expect((await tool("records", "--failures", "--json")).rows()).toMatchObject([
    { step: "Network Workshop", count: 1 },
  ]);
  await tool("capture", failed.id, join(folder, "failed.pcapng"));
  expect(readFileSync(join(folder, "failed.pcapng")).readUInt32LE()).toBe(0x0a0d0d0a);
  expect((await tool("claims", "--json")).rows()).toMatchObject([{ serial: "SN0001", state: "written" }]);
  expect(await tool("settle", "SN0004", "release", "--yes")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("shipped"),
  });
  expect((await tool("settle", "SN0001", "scrap", "--yes")).status).toBe(0);
  expect((await tool("claims", "--json")).stdout).toBe("");
});

test("takes a secret from the environment, and says when a port has no module", async () => {
  const profile = join(folder, "secret.json");
  writeFileSync(
    profile,
    JSON.stringify({ version: 1, name: "S", keys: [{ key: "client_pw", value: `\${secret:STATION_PW}` }] }),
  );
  const module = new Simulator();
  const served = [module, new Simulator({ faults: [{ name: "silent" }] })];
  const args = [
    "provision",
    profile,
    "--range",
    "A1..A9",
    "--ledger",
    join(folder, "secret"),
    "--yes",
    "--json",
    "--port",
    FIRST,
  ];
  expect(await runWgm(args, { served })).toMatchObject({ status: 2, stderr: expect.stringContaining("STATION_PW") });
  const { status, stdout, stderr } = await runWgm([...args, "--port", SECOND], {
    served,
    env: { STATION_PW: "hunter22" },
  });
  expect([status, Buffer.from(module.flash.keys.get(26)).toString()]).toEqual([3, "hunter22"]);
  expect(stderr).toContain("Nothing answers");
  expect(stdout + stderr + readFileSync(join(folder, "secret/journal.jsonl"))).not.toContain("hunter22");
});

test("converts a profile for a ledger, with which it then runs", async () => {
  const old = join(folder, "old.yaml");
  const profile = join(folder, "product.yaml");
  const ledger = join(folder, "line1");
  copyFileSync(profilePath("clean.yaml"), old);
  writeFileSync(old, "# Ask Ada first.\n", { flag: "a" });
  const convert = ["provision", "convert", old, profile, "--ledger", ledger, "--product", "Sensor", "--json"];
  expect([(await runWgm(convert)).status, existsSync(ledger)]).toEqual([2, false]);

  const [{ ledger: id }] = (await runWgm([...convert, "--new-ledger"])).rows();
  expect(readFileSync(profile, "utf8")).toMatch(
    new RegExp(`^version: 2\nproduct: Sensor\nledger: ${id}\n.*# Ask Ada`, "s"),
  );
  const own = readdirSync(ledger, { recursive: true })
    .map((name) => join(ledger, name))
    .find((path) => statSync(path).isFile());
  expect((await runWgm([...convert.with(3, own), "--yes"])).stderr).toContain("is an input");
  const run = ["provision", profile, "--roster", profilePath("units.csv"), "--port", "sim", "--yes", "--json"];
  expect((await runWgm([...run, "--ledger", ledger])).rows()).toMatchObject([{ outcome: "pass" }]);
});

test("takes the code page that is chosen", async () => {
  const czech = await runWgm("roster - --json --encoding 1250", {
    input: Buffer.from("serial,room\n1,\xe8", "latin1"),
  });
  expect([czech.rows()[0].room, czech.stderr]).toEqual(["č", ""]);
});
