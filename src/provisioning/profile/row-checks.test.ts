import { readFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { countingRoster } from "../../../test-support/roster-cache.ts";
import { claimRequest, examplePath, macOf } from "../../../test-support/station.ts";
import { memoryStore } from "../ledger/memory-store.ts";
import { storedLedger } from "../ledger/stored-ledger.ts";
import { digestsOf } from "../ledger-client/rosters.ts";
import { indexed } from "../roster/find-rows.ts";
import { parseRoster } from "../roster/read-roster.ts";
import { openBatch } from "../run/batch.ts";
import { makePlan } from "./plan.ts";
import { readProfile } from "./read-profile.ts";

const SIZE = 100;
const NAME = `keys: [{ key: ap_ssid, value: "\${name}" }]`;
afterEach(() => vi.useRealTimers());

/** Its last row has the longest name. */
function rosterWith(nameOf = (at) => (at === SIZE - 1 ? "n".repeat(30) : `Unit ${at}`)) {
  const lines = Array.from({ length: SIZE }, (_, at) => `SN${at},${macOf(at)},${nameOf(at)}`);
  const roster = parseRoster(["serial,mac,name", ...lines].join("\n"), "r.csv");
  const rows = indexed(roster.rows);
  for (const index of Object.values(rows.indexes)) index();
  return countingRoster({ ...roster, rows });
}

function planFor(roster, fields, { secret = "", file = "ca.pem" } = {}) {
  return makePlan(readProfile(`version: 1\nname: T\nmac: roster\n${fields}`, "p.yaml"), {
    roster,
    secrets: new Map([["S", secret]]),
    readFile: async () => new Uint8Array(readFileSync(examplePath(file))),
  });
}

async function rowsReadBy(roster, work) {
  roster.read = 0;
  await work();
  return roster.read;
}

test("a second start reads only the rows that it needs, and still sees a contradiction", async () => {
  const roster = rosterWith();
  const ledger = storedLedger(memoryStore());
  const start = async (from = roster) => openBatch({ plan: await planFor(from, NAME), ledger });
  const { rosterId } = await start();
  await ledger.claim(claimRequest({ roster: rosterId }));
  await digestsOf((await ledger.roster(rosterId)).rows);
  const read = await rowsReadBy(roster, async () => {
    expect(await start()).toMatchObject({ rosterId, claims: [{ serial: "SN0" }] });
    expect(await ledger.claim(claimRequest({ roster: rosterId, serial: "sn77" }))).toMatchObject({ serial: "SN77" });
    await digestsOf((await ledger.roster(rosterId)).rows);
  });
  expect(read).toBeLessThan(15);
  await expect(start(rosterWith((at) => `Unit ${SIZE - 1 - at}`))).rejects.toThrow('SN99 would get "Unit 0"');
});

test("another profile is checked in full, and one that was refused is refused again", async () => {
  const roster = rosterWith();
  await planFor(roster, NAME);
  for (const _ of [1, 2])
    await expect(planFor(roster, NAME.replace("${", "Long ${"))).rejects.toThrow("For SN99 (roster line 101)");
});

test("a secret of another length has every row checked, and a wrong one is refused", async () => {
  const roster = rosterWith();
  const fields = `keys: [{ key: ap_ssid, value: "\${name}" }, { key: 0x8000, hex: "\${secret:S}" }]`;
  const readWith = (secret) => rowsReadBy(roster, () => planFor(roster, fields, { secret }));
  await readWith("00");
  expect(await readWith("11")).toBeLessThan(SIZE);
  expect(await readWith("1122")).toBeGreaterThanOrEqual(SIZE);
  await expect(readWith("zz")).rejects.toThrow("keys[1].hex");
});

test.each([
  ["a value of a secret and a column", `keys: [{ key: 0x8000, text: "\${secret:S}\${name}" }]`],
  ["a file for each row", `certificates: [{ file: "\${serial}.pem" }]`],
])("%s has every row checked at each start", async (_, fields) => {
  const roster = rosterWith();
  await planFor(roster, fields, { secret: "a" });
  expect(await rowsReadBy(roster, () => planFor(roster, fields, { secret: "a" }))).toBeGreaterThanOrEqual(SIZE);
});

test("a file that has changed has every row checked, and one that has expired is refused", async () => {
  const roster = rosterWith();
  const readWith = (file) => rowsReadBy(roster, () => planFor(roster, "certificates: [{ file: a.pem }]", { file }));
  await readWith("ca.pem");
  expect(await readWith("ca.pem")).toBeLessThan(SIZE);
  expect(await readWith("certs/SN0001.pem")).toBeGreaterThanOrEqual(SIZE);
  vi.useFakeTimers({ now: new Date("2027-01-01"), toFake: ["Date"] });
  const strict = "version: 2\nname: T\nproduct: T\nledger: any\ncertificates: [{ file: a.pem }]";
  const readFile = async () => new Uint8Array(readFileSync(examplePath("ca.pem")));
  const plan = () => makePlan(readProfile(strict, "p.yaml"), { roster, secrets: new Map(), readFile });
  await plan();
  vi.setSystemTime(new Date("9999-01-01"));
  await expect(plan()).rejects.toThrow("expired");
});
