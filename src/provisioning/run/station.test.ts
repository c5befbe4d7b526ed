import { beforeAll, expect, test, vi } from "vitest";
import { finish, onFakeClock } from "../../../test-support/rig.ts";
import { exampleRow, exampleText, heldBy, macOf, planOf, wantedFor } from "../../../test-support/station.ts";
import { batchOf, fixture, run, stepOf, stop, unit, until } from "../../../test-support/station-bench.ts";
import { DEFAULT_LINE } from "../../link/transport.ts";
import { utf8 } from "../../protocol/text.ts";
import { memoryStore } from "../ledger/memory-store.ts";
import { storedLedger } from "../ledger/stored-ledger.ts";
import { allRecords } from "../records/search.ts";
import { summarize } from "../records/summary.ts";
import { attempt } from "./attempt.ts";
import { closeDeadAttempts } from "./batch.ts";
import { dryRun } from "./dry-run.ts";
import { Station } from "./station.ts";

const EXAMPLE = exampleText("profile.yaml");
const EC = "../../fixtures/certificates/ec";
const plans = {};
beforeAll(async () => {
  plans.example = await planOf();
  plans.short = await planOf({ profile: EXAMPLE.replace(/firmware:.*?\n\n|tests:.*/gs, "") });
  plans.accessPoint = await planOf({
    profile: EXAMPLE.replace("keys:", "keys:\n  - { key: module_service, value: 2 }"),
  });
  plans.hasty = await planOf({ profile: `timeout: 2\n${EXAMPLE}` });
  plans.secret = await planOf({
    profile: `version: 1\nname: S\nsecretColumns: [pin]\ncertificates: [{ file: ${EC}.pem, store: ram, privateKey: ${EC}.key }]
keys: [{ key: 0x8001, text: "\${pin}" }, { key: client_pw, value: "\${psk}" }]
tests: [{ test: join, ssid: Workshop, password: "\${secret:PW}" }, { test: i2c, address: 0x48 }]`,
    roster: "serial,pin,psk,spare\nA,pin-secret,psk-secret,spare-secret\nB,pin-secret,psk-secret,spare-secret",
    secrets: { PW: "gecko-demo" },
  });
});
onFakeClock();

const expectToBe = ({ simulator }, serial) => expect(heldBy(simulator)).toMatchObject(wantedFor(exampleRow(serial)));

test("passes a unit that holds the profile and nothing else, and gives it the same row when it comes back", async () => {
  const [batch, first] = [await batchOf(plans.example), unit()];
  const record = await run(batch, first);
  expect(record).toMatchObject({
    outcome: "pass",
    operator: "Ada",
    unit: { serial: "SN0001", values: { room: "Kitchen" } },
  });
  expect(stepOf(record, "Network Workshop").measurements).toMatchObject([
    { unit: "dBm", limits: { min: -65 }, ok: true },
  ]);
  expectToBe(first, "SN0001");
  expect([...first.simulator.flash.keys.keys()].sort((a, b) => a - b)).toEqual([1, 20, 21, 0x8000, 0xfffe]);
  expect((await run(batch, unit({ faults: ["usb-reenumerates"] }))).failure).toBeNull();
  const again = await run(batch, first);
  expect([again.outcome, again.unit.serial, again.warnings]).toEqual(["pass", "SN0001", undefined]);
});

test.each([
  ["weak-signal", "fail", "Network Workshop"],
  ["no-dhcp", "fail", "Join Guest"],
  ["bad-image", "error", "Firmware"],
  ["erased-mac", "fail", "Verify"],
  ["reboot=flash_ps_save,skip=2", "error", "Write"],
  ["drop-response=flash_ps_load,skip=6,times=99", "timeout", "Erase"],
  ["ignore-reset=system_reset,skip=2,times=9", "timeout", "Verify"],
])("does not pass a unit with the fault %s", async (fault, outcome, step) => {
  const batch = await batchOf(plans.example);
  const record = await run(batch, unit({ faults: [fault] }));
  expect(record).toMatchObject({ outcome, failure: { step }, hasCapture: true });
  expect((await batch.ledger.capture(record.id)).length).toBeGreaterThan(0);
  expect((await summarize(batch.ledger, allRecords(batch.ledger))).failures).toMatchObject([
    { step, outcome, count: 1 },
  ]);
});

test.each([
  ["a key that the reset loses", "Verify", ({ flash }) => flash.keys.delete(20)],
  ["a key that its script changes", "Verify", ({ flash }) => flash.keys.set(21, Uint8Array.of(6))],
  ["a certificate that the reset loses", "Verify", ({ flash }) => flash.certificates.pop()],
  ["a pin that is stuck", "Button released", ({ world }) => Object.assign(world.heldPins, { 35: 0 })],
  ["a voltage that is off", "Half supply", ({ world }) => world.analogue.fill(100)],
  ["a part that is missing", "Thermometer", ({ world }) => world.i2cDevices.splice(0)],
])("fails a unit with %s", async (_, step, spoil) => {
  const bench = unit();
  const record = await run(await batchOf(plans.example), bench, {
    progress: (now) => now.step === step && spoil(bench.simulator),
  });
  expect(record).toMatchObject({ outcome: "fail", failure: { step } });
});

test("times out a slow unit, and refuses a WF121 and an erased unit that would get no MAC before it claims a row", async () => {
  expect(await run(await batchOf(plans.hasty), unit())).toMatchObject({ outcome: "timeout" });
  const batch = await batchOf(plans.secret);
  for (const bench of [unit({ model: "WF121" }), unit({ erased: true })])
    expect((await run(batch, bench)).outcome).toBe("fail");
  expect(await batch.ledger.claims()).toEqual([]);
});

test("tests an access point as a client, but only if the profile says which mode it leaves with", async () => {
  const bench = unit();
  bench.simulator.flash.keys.set(5, Uint8Array.of(2, 0, 0, 0));
  const batch = await batchOf(plans.example);
  expect(await run(batch, bench)).toMatchObject({ outcome: "error", failure: { step: "Prepare tests" } });
  expect((await run(await batchOf(plans.accessPoint, batch.ledger), bench)).failure).toBeNull();
  expect(bench.simulator.flash.keys.get(5)).toEqual(Uint8Array.of(2, 0, 0, 0));
});

test("tags a unit anew whose image has wiped its store", async () => {
  const bench = unit({ erased: true });
  const progress = ({ fraction }) => fraction === 1 && bench.simulator.flash.keys.clear();
  expect(await run(await batchOf(plans.example), bench, { progress })).toMatchObject({
    outcome: "pass",
    unit: { serial: "SN0001" },
  });
  expectToBe(bench, "SN0001");
});

test("keeps two erased units apart wherever the first is unplugged", async () => {
  for (let skip = 0; ; skip++) {
    const batch = await batchOf(plans.short);
    const [first, second] = [unit({ erased: true, faults: [`unplug,skip=${skip}`] }), unit({ erased: true })];
    const broken = await run(batch, first);
    if (broken.outcome === "pass") return expect(skip).toBeGreaterThan(30);
    const wasTagged = heldBy(first.simulator).tag !== undefined;
    const [other, back] = [await run(batch, second), await run(batch, first)];
    expect([other.outcome, back.outcome]).toEqual(["pass", "pass"]);
    expect([broken.unit.serial, back.unit.serial]).not.toContain(other.unit.serial);
    expect(back.unit.serial === broken.unit.serial).toBe(wasTagged);
    expect(heldBy(first.simulator)).toMatchObject({ serial: back.unit.serial, mac: exampleRow(back.unit.serial).mac });
  }
});

test.each(["before", "after"])(
  "stops when any write of the ledger fails %s it is stored, and then recovers",
  async (when) => {
    for (let lives = 0; lives < 5; lives++) {
      const store = memoryStore();
      let left = Number.POSITIVE_INFINITY;
      async function transact(work) {
        if (left-- > 0) return store.transact(work);
        if (when === "after" && left === -1) await store.transact(work);
        throw new Error("the disk is full");
      }
      const bench = unit();
      const station = new Station(await batchOf(plans.short, storedLedger({ ...store, transact })));
      left = lives;
      station.add("P", bench.device);
      await finish(station.ended());
      expect([station.halted.message, station.tiles[0].phase, station.tally.passed]).toEqual([
        expect.stringContaining("disk is full"),
        "unsaved",
        0,
      ]);
      // The row's values reach the unit only after the fourth write, which confirms the claim.
      expect(heldBy(bench.simulator).serial).toBe(lives === 4 ? "SN0001" : undefined);

      const ledger = storedLedger(store);
      await closeDeadAttempts(ledger, () => false);
      expect((await ledger.records({ limit: 9 })).records).toHaveLength(lives === 0 && when === "before" ? 0 : 1);
      expect(await run(await batchOf(plans.short, ledger), bench)).toMatchObject({
        outcome: "pass",
        unit: { serial: "SN0001" },
      });
    }
  },
);

test("keeps every secret out of the ledger, its records, its captures and a dry run", async () => {
  const store = memoryStore();
  const stored = [];
  const keep =
    (name) =>
    (...args) =>
      store[name](...args).then((result) => stored.push(Buffer.from(args[1]).toString()) && result);
  const batch = await batchOf(plans.secret, storedLedger({ ...store, addFile: keep("addFile") }));
  const [good, bad] = [unit(), unit()];
  bad.simulator.world.i2cDevices.length = 0;
  const records = [await run(batch, good), await run(batch, bad)];
  expect(records.map(({ outcome }) => outcome)).toEqual(["pass", "fail"]);
  expect(good.simulator.flash.keys.get(0x8001)).toEqual(utf8("pin-secret"));
  expect(good.device.state.certificates.keyed).toHaveLength(1);
  bad.simulator.flash.keys.set(0x8001, utf8("old-secret"));
  const previews = await finish(dryRun(plans.secret, batch.ledger, new Map([["P", bad.device]])));
  expect(stored).toHaveLength(2);
  expect(JSON.stringify([stored, records, previews, await store.list("")])).not.toMatch(/-secret|gecko-demo/);
});

test("shows in a dry run what each unit would get, and changes nothing", async () => {
  const [ledger, first, second] = [storedLedger(memoryStore()), unit(), unit({ erased: true })];
  const devices = new Map([first, second, unit({ faults: ["silent"] })].map(({ device }, at) => [`P${at}`, device]));
  const previews = await finish(dryRun(plans.example, ledger, devices));
  expect(previews.map(({ serial, problem }) => serial ?? problem.kind)).toEqual(["SN0001", "SN0002", "silent"]);
  expect(previews[1].changes).toContainEqual({ what: "ap_ssid", before: null, after: "Sensor Hall" });
  expect(first.sent().filter((name) => /save|reset|erase|add|dfu/.test(name))).toEqual([]);
  expect(await ledger.claims()).toEqual([]);
});

test("refuses a roster that gives a MAC of the ledger to another serial", async () => {
  const batch = await batchOf(plans.short);
  await run(batch, unit());
  const plan = await planOf({ profile: "version: 1\nname: Next\nmac: roster", roster: `serial,mac\nX,${macOf(1)}` });
  await expect(batchOf(plan, batch.ledger)).rejects.toThrow(
    "line 2, mac: In the ledger, 02:57:47:00:00:01 belongs to SN0001",
  );
});

test("runs each port by itself, recovers a unit from its bootloader, and runs a failed one again only when asked", async () => {
  const station = new Station(await batchOf(plans.example));
  const [good, stuck, weak, broken] = [[], ["stuck-in-bootloader"], ["weak-signal"], ["bad-image"]].map((faults) =>
    unit({ faults }),
  );
  for (const [at, { device }] of [unit({ faults: ["silent"] }), good, stuck, weak, broken].entries())
    station.add(`P${at}`, device);
  const shown = () => station.tiles.map(({ record, phase }) => record?.id ?? phase);
  await until(station, (tiles) => tiles.slice(1).every(({ phase }) => phase === "done"));
  expect(station.tiles.map(({ record }) => record?.outcome)).toEqual([undefined, "pass", "pass", "fail", "error"]);
  expectToBe(stuck, station.tiles[2].record.unit.serial);
  const before = shown();
  good.fault("drop-response");
  await vi.advanceTimersByTimeAsync(30_000);
  expect(shown()).toEqual(before);
  weak.simulator.faults.clear("weak-signal");
  station.retry("P3");
  await until(station, (tiles) => tiles[3].record?.outcome === "pass");
  expect(station.tally).toMatchObject({
    passed: 3,
    inDoubt: 1,
    free: 4,
    units: 4,
    firstPassYield: 0.5,
    finalYield: 0.75,
  });
  await stop(station);
});

test("finds each new unit on a port that stays open, and passes neither of two that are swapped in mid-attempt", async () => {
  const [station, { device, plug }] = [new Station(await batchOf(plans.example)), fixture()];
  const [first, second, third] = [unit({ erased: true }), unit({ erased: true }), unit({ erased: true })];
  station.add("P", device);
  await vi.advanceTimersByTimeAsync(5000);
  plug(first);
  await until(station, ([tile]) => tile.record?.outcome === "pass");
  plug(second);
  await until(station, ([tile]) => tile.step === "Write");
  plug(third);
  await until(station, ([tile]) => tile.phase === "done");
  expect(station.tiles[0].record).toMatchObject({ outcome: "error", unit: { serial: "SN0002" } });
  expect(heldBy(third.simulator)).toMatchObject({ serial: undefined, mac: undefined });
  station.retry("P");
  await until(station, ([tile]) => tile.record?.outcome === "pass");
  expectToBe(first, "SN0001");
  expectToBe(third, "SN0003");
  await stop(station);
});

test("does not blame a unit for the old firmware of one that takes its place just after the update", async () => {
  const [{ device, plug }, first, second] = [fixture(), unit(), unit()];
  const command = first.simulator.command.bind(first.simulator);
  first.simulator.command = (port, message) =>
    first.simulator.flash.image && message.name === "config_get_mac" ? plug(second) : command(port, message);
  plug(first);
  const record = await finish(
    attempt(await batchOf(plans.example), device, { port: "P", serialSettings: DEFAULT_LINE, inBootloader: false }),
  );
  expect(record).toMatchObject({ outcome: "error", failure: { message: expect.stringMatching(/no longer the one/) } });
  expect(heldBy(second.simulator).tag).toBeUndefined();
});

test("runs a failed unit again when it is plugged in anew, but not for ever if it keeps restarting", async () => {
  const batch = await batchOf(plans.example);
  const [station, { device, plug }, weak] = [new Station(batch), fixture(), unit({ faults: ["weak-signal"] })];
  station.add("P", device);
  for (let boots = 0; boots < 7; boots++) {
    plug(weak);
    await vi.advanceTimersByTimeAsync(20_000);
  }
  expect(await summarize(batch.ledger, allRecords(batch.ledger))).toMatchObject({ attempts: 4, passes: 0 });
  await stop(station);
});

test("starts the unit that has waited longest on a scan, and records one that is stopped as aborted", async () => {
  const batch = await batchOf(plans.example);
  const station = new Station(batch, { byScan: true });
  expect(() => station.scan("SN0005")).toThrow("No unit is waiting");
  const [first, second] = [unit(), unit()];
  station.add("P1", first.device);
  station.add("P2", second.device);
  await until(station, (tiles) => tiles.every(({ phase }) => phase === "waiting"));
  expect(() => station.scan("SN0099")).toThrow("not in the roster");
  expect([station.scan(" sn0005 "), station.nextToScan]).toEqual(["P1", "P2"]);
  await until(station, ([tile]) => tile.phase === "done");
  expectToBe(first, "SN0005");
  station.scan("SN0005");
  await until(station, ([, tile]) => tile.phase === "done");
  expect(station.tiles[1].record.failure.message).toBe("SN0005 belongs to another unit.");
  station.retry("P2");
  await until(station, () => station.nextToScan);
  station.scan("SN0006");
  await until(station, ([, tile]) => tile.step === "Join Guest");
  await stop(station);
  expect((await batch.ledger.records({ limit: 1 })).records).toMatchObject([
    { outcome: "aborted", unit: { serial: "SN0006" } },
  ]);
});
