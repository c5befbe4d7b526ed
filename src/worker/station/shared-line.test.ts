import { expect, test } from "vitest";
import { caWith, signerWith } from "../../../test-support/authorities.ts";
import { eventually, lineOfTabs } from "../../../test-support/line-of-tabs.ts";
import { macOf } from "../../../test-support/station.ts";
import { BEAT_MS } from "../../provisioning/ledger-client/contact.ts";
import { describeRunning, OUTPUT_FIGURES } from "../../provisioning/ledger-client/wording.ts";

const rosterOf = (letter, first, count) =>
  ["serial,mac", ...Array.from({ length: count }, (_, at) => `${letter}${at + 1},${macOf(first + at)}`)].join("\n");

/** Cuts a station off once it has topped its reserve up. */
async function cutOff(station) {
  const due = Date.now() + 2 * BEAT_MS;
  await eventually(() => expect(Date.now()).toBeGreaterThan(due));
  station.isCut = true;
}

test("runs two stations on one roster, one of them through an outage and a reload", async () => {
  const { admin, truth, station } = await lineOfTabs();
  await admin.ask("lineService", "importRoster", new File([rosterOf("SN", 1, 16)], "units.csv"));
  const [north, south] = [await station("North"), await station("South")];
  for (const each of [north, south]) {
    await each.ask(
      "controller",
      "setProfile",
      `version: 1\nname: S\nmac: roster\nkeys: [{ key: 0x8000, text: "\${serial}" }]`,
    );
    await each.ask("controller", "takeSharedRoster");
  }
  await south.rehearse(4);
  await south.passes(4);
  await cutOff(south);
  south.plugIn(1, 2);
  await south.passes(6);
  await south.load();
  await eventually(() => expect(south.contact.offline).toBeDefined());
  expect(south.stock).toBe("Reserved serials: 2. Records waiting to be sent: 2.");

  await north.rehearse(0);
  await north.passes(8);
  north.plugIn(1, 2, 3, 4);
  await north.passes(12);
  north.plugIn(1);
  await eventually(() => expect(north.faces[0].detail).toContain("The last free serials are reserved for South."));

  south.isCut = false;
  await eventually(() => expect(south.contact.offline).toBeUndefined());
  await south.ask("controller", "giveBack");
  expect(south.stock).toBe("Reserved serials: 0. Records waiting to be sent: 0.");
  await north.ask("controls", "retry", "Simulated 1");
  await eventually(() => expect(north.words[0]).toBe("PASS"));

  const { line, stations } = await truth.call("line", {});
  // Units, passed, first-pass and final yield. The unit that had to wait for a serial was not bad.
  expect(
    stations.map((each) => [
      each.station,
      each.reserved,
      ...OUTPUT_FIGURES.slice(0, 4).map(([, cell]) => String(cell(each))),
    ]),
  ).toEqual([
    ["North", 0, "9", "9", "100 %", "100 %"],
    ["South", 0, "6", "6", "100 %", "100 %"],
  ]);
  expect([line.passed, line.failures]).toEqual([15, []]);
  const { records } = await truth.call("records", { outcome: "pass", limit: 99 });
  expect([records.length, new Set(records.map(({ unit }) => unit.serial)).size]).toEqual([15, 15]);
});

test("runs two stations on two products through a change of the approved profile and an outage", async () => {
  const { admin, truth, station } = await lineOfTabs();
  const rosters = { Thermostat: rosterOf("T", 1, 12), Doorbell: rosterOf("D", 101, 12) };
  async function publishBoth(build) {
    const keys = `[{ key: 0x8000, text: "\${serial} build ${build}" }, { key: client_pw, value: "\${secret:WIFI}" }]`;
    for (const [name, roster] of Object.entries(rosters)) {
      await admin.setUp(`version: 1\nname: ${name}\nmac: roster\nkeys: ${keys}`, `${name}.csv`, roster);
      await admin.ask("controller", "setSecret", "WIFI", "admin-secret");
      await admin.ask("lineService", "publishSetup", "");
    }
  }
  async function start(each) {
    expect((await each.ask("controller", "refresh")).missing.secrets).toEqual(["WIFI"]);
    await each.ask("controller", "setSecret", "WIFI", "station-secret");
    await each.rehearse(4);
  }
  await publishBoth(7);
  const [north, south] = [await station("North"), await station("South")];
  for (const [each, product] of [
    [north, "Thermostat"],
    [south, "Doorbell"],
  ]) {
    await each.ask("controller", "changeSettings", { product });
    await start(each);
    await each.passes(4);
  }
  await cutOff(south);
  expect((await truth.call("line", {})).stations.map(({ station, runs }) => describeRunning(station, runs))).toEqual([
    expect.stringMatching(/Thermostat, version 1.*admin/),
    expect.stringMatching(/Doorbell, version 1.*admin/),
  ]);

  await publishBoth(8);
  north.plugIn(1, 2);
  await north.passes(6);
  expect(north.view.notes[0]).toContain("The station has changed over to Thermostat, version 2");

  await south.load();
  await eventually(() => expect(south.contact.offline).toBeDefined());
  await start(south);
  await south.passes(8);
  south.isCut = false;
  await eventually(() => expect(south.view.notes[0]).toContain("The station has changed over to Doorbell, version 2"));
  await eventually(() => expect(south.words).toEqual(Array(4).fill("HOLD")));
  const flags = Array(4).fill({ message: expect.stringContaining("while that station was offline") });
  expect((await truth.call("line", {})).conflicts).toMatchObject(flags);
  expect(await south.ask("desk", "conflicts")).toMatchObject(flags);
  const rerun = south.faces[1].serial;
  await south.ask("controls", "retry", "Simulated 2");
  await eventually(() => expect(south.words[1]).toBe("PASS"));
  south.plugIn(1);
  // Three of the nine are still held.
  await south.passes(6);

  await truth.call("withdraw-product", { name: "Doorbell" });
  const { id } = (await truth.call("rosters", {})).find(({ name }) => name === "Thermostat.csv");
  await truth.call("retire-roster", { roster: id });
  for (const each of [north, south]) await eventually(() => expect(each.words[0]).toBe("STOPPED"));
  expect((await north.ask("controller", "refresh")).whyNoRun).toContain("is retired");
  south.isCut = true;
  expect((await south.load()).whyNoRun).toContain('"Doorbell" is withdrawn');
  await eventually(() => expect(south.contact.offline).toBeDefined());

  const { records } = await truth.call("records", { outcome: "pass", limit: 99 });
  const serialsOf = (station, version) =>
    records
      .filter((record) => record.station === station && record.approval.version === version)
      .map(({ unit }) => unit.serial)
      .sort();
  expect(
    [serialsOf("North", 1), serialsOf("North", 2), serialsOf("South", 1), serialsOf("South", 2)].map(String),
  ).toEqual(["T1,T2,T3,T4", "T5,T6", "D1,D2,D3,D4,D5,D6,D7,D8", `${rerun},D9`]);
  expect(new Set(records.map(({ profile }) => profile.hash)).size).toBe(4);
  expect((await truth.call("flags", {})).map(({ serial }) => serial).sort()).toEqual(
    ["D5", "D6", "D7", "D8"].filter((serial) => serial !== rerun),
  );
  for (const each of [north, south]) {
    const stored = await each.stored();
    expect([stored.includes("build 8"), stored.includes("-secret")]).toEqual([true, false]);
  }
});

test("the ledger signs for a station, whose unit waits through an outage", async () => {
  const ca = await caWith({});
  const { admin, truth, station } = await lineOfTabs(new Map([["ca", signerWith(ca)]]));
  const identity = `{ ca: ca.pem, signer: ca, subject: { CN: "\${serial}" }, days: 30, storeAt: 0x8100 }`;
  const profile = `version: 2\nname: Sensor\nproduct: Sensor\nledger: any\nidentity: ${identity}`;
  await admin.setUp(profile, "units.csv", rosterOf("SN", 1, 20));
  await admin.ask("controller", "addFiles", [new File([ca.chain], "ca.pem")]);
  await admin.ask("lineService", "publishSetup", "");
  const north = await station("North");
  await north.ask("controller", "changeSettings", { product: "Sensor" });
  await north.rehearse(4);
  await north.passes(4);
  north.isCut = true;
  await eventually(() => expect(north.contact.offline).toBeDefined());
  north.plugIn(1);
  await eventually(() => expect(north.faces[0].detail).toContain("The unit waits for the ledger"));
  north.isCut = false;
  await north.passes(5);
  const { facts } = await truth.call("facts", {});
  expect(facts.filter(({ kind }) => kind === "signature").map(({ by }) => by)).toEqual(Array(5).fill("North"));
});
