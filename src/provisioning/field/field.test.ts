import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { applyTo, changeFile, changeOf, SHIPPED, setupOf, shippedUnit } from "../../../test-support/change.ts";
import { finish, onFakeClock } from "../../../test-support/rig.ts";
import { batchOf, planWith, unit } from "../../../test-support/station-bench.ts";
import { makeBundle } from "../../diagnostics/bundle/bundle.ts";
import { readCapture } from "../../diagnostics/captures/read-capture.ts";
import { Diagnoser, diagnoseIn } from "../../diagnostics/health/diagnose.ts";
import { examine } from "../../diagnostics/health/examine.ts";
import { scopeOf } from "../../diagnostics/health/finding.ts";
import { Recorder } from "../../diagnostics/recorder.ts";
import { DEFAULT_LINE } from "../../link/transport.ts";
import { utf8 } from "../../protocol/text.ts";
import { DAY_MS } from "../../protocol/units.ts";
import { readProfile } from "../profile/read-profile.ts";
import { readFieldFile, writeFieldFile } from "./field-file.ts";
import { outfitOfProfile } from "./from-profile.ts";
import { judgeUnit } from "./judge-unit.ts";

onFakeClock();

const ids = ({ findings }) => findings.map(({ id }) => id);
const knowledgeOf = async (ledger) => ({ ledger: readFieldFile(utf8(await writeFieldFile(ledger)), "field.json") });

/** A health check of a unit that has been off since it was last seen. */
async function check({ device, simulator }, knowledge, { now = Date.now(), ...examination } = {}) {
  simulator.unplug();
  simulator.plugIn();
  await vi.advanceTimersByTimeAsync(2000);
  const recorder = new Recorder();
  const stop = device.link.traffic.add((traffic) => recorder.add(traffic));
  const examined = await finish(
    device.open(DEFAULT_LINE).then(() => examine(device, { restart: true, ...examination })),
  );
  stop();
  const { report, target } = judgeUnit(device.state, knowledge, now);
  const scope = { ...scopeOf(examined), product: report };
  const recording = recorder.snapshot();
  return { ...report, target, scope, recording, diagnosis: diagnoseIn(scope, recording) };
}

test("names a unit that has all that it was given, whatever its owner has added", async () => {
  const shipped = await shippedUnit();
  const { summary, diagnosis } = await check(shipped, await knowledgeOf(shipped.ledger));
  expect(summary).toContain(`This is serial ${shipped.record.unit.serial} of Sensor`);
  expect(diagnosis.layers.at(-1)).toMatchObject({ layer: "product", status: "ok", findings: [] });
});

test("names the keys that differ, the CA that is gone, and the day on which the certificate expired", async () => {
  const shipped = await shippedUnit();
  const { flash } = shipped.simulator;
  flash.keys.set(0x8002, utf8("private-value"));
  flash.keys.delete(0x8101);
  flash.certificates.shift();
  const expiry = new Date(new X509Certificate(flash.certificates[0].der).validTo);
  const found = await check(shipped, await knowledgeOf(shipped.ledger), { now: Date.now() + 400 * DAY_MS });
  expect(ids(found)).toEqual(["certificate-expired", "keys-differ", "certificate-missing"]);
  expect(found.diagnosis.verdict).toBe(`The unit's certificate expired on ${expiry.toISOString().slice(0, 10)}.`);
  expect(found.findings[1].evidence).toEqual([
    { text: "user 0x8002 has another value." },
    { text: "user 0x8101 is missing." },
  ]);
  expect(found.findings[2].title).toBe(`The unit lacks the certificate of ${shipped.record.certificates[0].subject}.`);
});

test("a changed unit is held against the change, and its neighbour lacks the change", async () => {
  const changed = await shippedUnit();
  const left = await shippedUnit(changed.batch);
  const change = await changeOf(Buffer.from(changeFile("change-v1.yaml")).toString());
  await applyTo(setupOf(change, changed.ledger), changed);
  const knowledge = await knowledgeOf(changed.ledger);
  expect(await check(changed, knowledge)).toMatchObject({ wasCompared: true, findings: [] });
  expect((await check(left, knowledge)).findings).toMatchObject([
    { title: 'The unit lacks the change "New server CA".' },
  ]);

  const [given, other] = [changed, left].map(({ record }) =>
    knowledge.ledger.units.find(({ serial }) => serial === record.unit.serial),
  );
  other.outfit.firmware = given.outfit.firmware;
  expect((await check(left, knowledge)).findings[0].title).toMatch(/runs firmware .*, and was given 1.2 build 8/);
  const unrestarted = await check(left, knowledge, { restart: false });
  expect([unrestarted.wasCompared, unrestarted.summary]).toEqual([
    false,
    expect.stringContaining("Not compared: the firmware"),
  ]);
});

test("a revoked unit says so, also in its bundle, which opens without the ledger", async () => {
  const shipped = await shippedUnit();
  const { serial, tag } = shipped.record.unit;
  await shipped.ledger.revoke({
    serial,
    tag,
    kind: "revoke",
    reason: "Stolen\u001b[2J",
    by: "Ada",
    at: "2026-03-02T06:00:00Z",
  });
  const knowledge = await knowledgeOf(shipped.ledger);
  const { diagnosis, scope, recording } = await check(shipped, knowledge);
  expect(diagnosis.verdict).toMatch(new RegExp(`^${serial} was revoked on \\d{4}-`));
  expect(JSON.stringify(diagnosis)).not.toContain("\\u001b");

  const { zip, files } = makeBundle(recording, { payloads: false, simulated: true, check: scope });
  expect(files.find(({ name }) => name === "report.html").text).toContain(diagnosis.verdict);
  let opened;
  const traffic = [];
  const onLabel = (label) => (opened = new Diagnoser(label.check));
  for await (const batch of readCapture(new Blob([zip]).stream(), { from: "module", onLabel })) traffic.push(...batch);
  for (const piece of traffic) opened.see(piece);
  expect(opened.conclude().layers.at(-1)).toEqual(diagnosis.layers.at(-1));
  // The keys that the bundle has blanked are not taken for changed ones.
  expect(ids(judgeUnit(opened.mirror, knowledge, Date.now()).report)).toEqual(["unit-revoked"]);
});

test("a tag that was copied to another board does not make it that unit", async () => {
  const shipped = await shippedUnit();
  const stranger = unit();
  stranger.simulator.flash.keys.set(0xfffe, shipped.simulator.flash.keys.get(0xfffe));
  const found = await check(stranger, await knowledgeOf(shipped.ledger));
  expect([found.serial, ids(found)]).toEqual([undefined, ["unit-unknown"]]);
  expect(found.findings[0].evidence[1].text).toContain(shipped.record.unit.serial);
});

test("a field file holds neither a password nor a private key", async () => {
  const fields = {
    ...SHIPPED,
    keys: [
      { key: 0x8002, text: "%{secret:TOKEN}" },
      { key: "ap_pw", value: "%{secret:TOKEN}" },
    ],
  };
  const files = Object.fromEntries(["ca1.pem", "unit-ca.pem", "unit-ca.key"].map((name) => [name, changeFile(name)]));
  const plan = await planWith(fields, { files, secrets: { TOKEN: "planted-secret" } });
  const shipped = await shippedUnit(await batchOf(plan));
  const { units } = (await knowledgeOf(shipped.ledger)).ledger;
  expect(units[0].outfit.keys.length).toBeGreaterThan(3);
  expect(units[0].outfit.keys.filter(({ hex }) => hex !== undefined).map(({ key }) => key)).toEqual([0x8100]);
});

test("a profile needs no secret, finds what a unit lacks, and names its server without connecting to it", async () => {
  const shipped = await shippedUnit();
  const tests = [
    { test: "connect", ssid: "Line", password: "%{secret:PW}", host: "cloud.example", port: 8883, tls: true },
  ];
  const text = JSON.stringify({ name: "T", product: "Sensor", ...SHIPPED, tests }).replaceAll("%{", () => "${");
  const profile = await finish(outfitOfProfile(readProfile(text, "p.json"), async (path) => changeFile(path)));
  const good = await check(shipped, { profile });
  expect(good).toMatchObject({
    wasCompared: true,
    findings: [],
    target: { host: "cloud.example", port: 8883, tls: true },
  });
  expect([...good.recording].filter(({ message }) => /dns_gethost|tls_connect/.test(message?.name))).toEqual([]);
  expect(ids(await check(unit(), { profile }))).toEqual(["keys-differ", "certificate-missing"]);
});

test("opens a field file of version 1, and refuses one that is cut off or newer", () => {
  const text = readFileSync("fixtures/station/field-file-v1.json", "utf8");
  const read = (content) => readFieldFile(utf8(content), "field.json");
  expect(read(text).units).toEqual(JSON.parse(text).units);
  expect(read(`\ufeff${text.replaceAll("\n", "\r\n")}`).units).toHaveLength(2);
  expect(() => read(text.slice(0, -40))).toThrow("only a part of it");
  expect(() => read(text.replace('"version":1', '"version":2'))).toThrow("newer");
});
