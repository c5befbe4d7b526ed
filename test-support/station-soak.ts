import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { spawnWgm, wgm } from "../e2e/support/wgm.ts";
import { Random } from "../src/simulator/random.ts";
import { Simulator } from "../src/simulator/simulator.ts";
import { examplePath, exampleText, heldBy, macOf, wantedFor } from "./station.ts";

/** About as many commands as one unit is sent. */
const COMMANDS = 110;
const FAULTS = ["unplug", "reboot", "drop-response"];

/** A loopback port that units are plugged into. Like a USB module it goes with its unit, or like a fixture's it stays open. */
async function openSocket(staysOpen) {
  let [client, cable] = [];
  function wire() {
    const own = client;
    cable =
      own && socket.unit?.attach({ data: (bytes) => own.write(bytes), unplugged: () => staysOpen || own.destroy() });
    if (!cable && !staysOpen) own?.destroy();
  }
  const server = createServer({ noDelay: true }, (fresh) => {
    cable?.detach();
    client = fresh
      .on("error", () => {})
      .on("data", (bytes) => client === fresh && socket.unit?.isPluggedIn && cable?.write(bytes));
    wire();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const socket = {
    url: `tcp://127.0.0.1:${server.address().port}`,
    plug(unit) {
      socket.unit?.unplug();
      socket.unit = unit;
      if (!unit) return;
      unit.plugIn();
      if (staysOpen) wire();
      unit.reset();
    },
    close() {
      socket.plug(undefined);
      client?.destroy();
      server.close();
    },
  };
  return socket;
}

function writeInputs(folder, count) {
  const rows = Array.from({ length: count }, (_, at) => ({
    serial: `U${String(at + 1).padStart(5, "0")}`,
    mac: macOf(at + 1),
    room: `Room ${at}`,
    certificate: `SN000${1 + (at % 8)}`,
  }));
  cpSync(examplePath("."), folder, { recursive: true });
  writeFileSync(
    join(folder, "profile.yaml"),
    exampleText("profile.yaml").replace(/certs\/.*/, `certs/\${certificate}.pem`),
  );
  writeFileSync(join(folder, "roster.csv"), [Object.keys(rows[0]), ...rows.map(Object.values)].join("\n"));
  return new Map(rows.map((row) => [row.serial, row]));
}

/** One unit in ten has an erased MAC, and one in twenty has the MAC of the unit before it. */
function makeUnits(count) {
  return Array.from({ length: count }, (_, at) => {
    const unit = new Simulator({ speed: 100, mac: macOf(at % 20 === 7 ? at - 1 : at, "00:0b:57") });
    unit.unplug();
    if (at % 10 === 3) unit.flash.keys.delete(1);
    return unit;
  });
}

/**
 * Runs units through the built `wgm provision` while they are unplugged, reboot and lose responses, and kills the
 * process after seeded numbers of commands. Then it holds the ledger against the modules' own flash.
 */
export async function soak({ count, ports, unitsPerKill, seed }) {
  const random = new Random(seed);
  const folder = mkdtempSync(join(tmpdir(), "wgm-soak-"));
  const ledger = ["--ledger", join(folder, "ledger")];
  const rows = writeInputs(folder, 2 * count);
  const units = makeUnits(count);
  const sockets = await Promise.all(Array.from({ length: ports }, (_, at) => openSocket(at % 2 === 0)));
  const [waiting, shipped, setAside, printed] = [[...units], new Set(), new Set(), []];
  const happened = { kills: 0, unplug: 0, reboot: 0, "drop-response": 0 };
  const matches = (unit, { serial, tag }) => deepStrictEqual(heldBy(unit), { ...wantedFor(rows.get(serial)), tag });
  let [station, untilKill] = [];

  for (const unit of units) {
    const command = unit.command.bind(unit);
    unit.command = (port, message) => {
      const fault = random.between(1, 3 * COMMANDS) === 1 && FAULTS[random.between(0, 2)];
      if (fault) unit.faults.add({ name: fault });
      if (fault) happened[fault]++;
      command(port, message);
      if (!unit.isPluggedIn)
        setImmediate(() =>
          replace(
            sockets.find((socket) => socket.unit === unit && !unit.isPluggedIn),
            "later",
          ),
        );
      if (--untilKill === 0) station.kill("SIGKILL");
    };
  }

  /** The operator takes a unit off, and puts the next on. One that is to come back goes anywhere near the front. */
  function replace(socket, fate) {
    if (!socket) return;
    const { unit } = socket;
    if (fate === "later") waiting.splice(random.between(0, ports), 0, unit);
    else fate?.add(unit);
    socket.plug(waiting.shift());
    if (shipped.size + setAside.size === count) station.kill("SIGINT");
  }

  function onRecord(record) {
    printed.push(record);
    const socket = sockets.find(({ url }) => url === record.port);
    const { unit } = socket;
    if (record.outcome === "pass")
      matches(
        units.find((each) => heldBy(each).tag === record.unit.tag),
        record.unit,
      );
    if (!unit) return;
    const held = heldBy(unit);
    if (record.outcome === "pass" && held.tag === record.unit.tag) replace(socket, shipped);
    else if (/but not its tag/.test(record.failure?.message) && held.mac === record.unit.foundMac && !held.serial)
      replace(socket, setAside);
    else replace(socket, "later");
  }

  try {
    for (const socket of sockets) replace(socket);
    const args = ["provision", join(folder, "profile.yaml"), ...ledger, "--watch", "--yes", "--json"];
    while (shipped.size + setAside.size < count) {
      untilKill = random.between(1, 2 * unitsPerKill * COMMANDS);
      station = spawnWgm([...args, ...sockets.flatMap(({ url }) => ["--port", url])]);
      const closed = once(station, "close");
      let said = "";
      station.stderr.on("data", (text) => {
        said = (said + text).slice(-2000);
      });
      for await (const line of createInterface({ input: station.stdout })) onRecord(JSON.parse(line));
      const [, signal] = await closed;
      if (signal === "SIGKILL") happened.kills++;
      else equal(shipped.size + setAside.size, count, `The station ended by itself: ${said}`);
    }

    const listing = await wgm(["provision", "records", ...ledger, "--json"]);
    const records = listing.rows();
    equal(listing.stderr, "", "An attempt has no record.");
    const byId = new Map(records.map((record) => [record.id, record]));
    equal(byId.size, records.length);
    for (const record of printed) deepStrictEqual(byId.get(record.id), record);

    const held = units.map(heldBy);
    const recordedTags = new Set(records.map(({ unit }) => unit.tag));
    for (const { tag } of held) ok(!tag || recordedTags.has(tag), "A unit was written to without a record.");
    const written = held.filter(({ serial }) => serial);
    for (const fact of ["serial", "mac"])
      equal(new Set(written.map((unit) => unit[fact])).size, written.length, `A ${fact} is on two units.`);
    const byTag = new Map(units.map((unit, at) => [held[at].tag, unit]));
    const passes = records.filter(({ outcome }) => outcome === "pass");
    for (const { unit } of passes) matches(byTag.get(unit.tag), unit);
    equal(new Set(passes.map(({ unit }) => unit.serial)).size, shipped.size);
    equal(setAside.size, units.filter((_, at) => at % 20 === 7).length, "Of each pair of twins, just one may pass.");

    const outcomes = {};
    for (const { outcome } of records) outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
    const inDoubt = (await wgm(["provision", "claims", ...ledger, "--json"])).rows().length;
    const blamed = records
      .filter(({ outcome }) => outcome === "fail")
      .map(({ failure }) => `${failure.step}: ${failure.message}`);
    return { shipped: shipped.size, setAside: setAside.size, inDoubt, happened, outcomes, blamed };
  } finally {
    station?.kill("SIGKILL");
    for (const socket of sockets) socket.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
