import { X509Certificate } from "node:crypto";
import { expect, test } from "vitest";
import {
  applyTo,
  changeOf,
  derOf,
  flashOf,
  memoryRescues,
  RENEWAL,
  SHIPPED,
  setupOf,
  shippedUnit,
  stationPlan,
  WHOLE_CHANGE,
  wipedByImages,
} from "../../../test-support/change.ts";
import { cutAtEachCommand, IMAGES } from "../../../test-support/cut-change.ts";
import { finish, onFakeClock } from "../../../test-support/rig.ts";
import { batchOf, run as runAtStation, unit } from "../../../test-support/station-bench.ts";
import { onCommand } from "../../../test-support/unit-quirks.ts";
import { utf8 } from "../../protocol/text.ts";
import { applyChange, previewChange } from "./apply.ts";
import { coverageOf } from "./coverage.ts";

onFakeClock();

const REGION = { keys: [{ key: 0x8002, text: "eu" }] };
const { firmware: FIRMWARE } = (await changeOf(WHOLE_CHANGE)).plan.read.written;
const statesOf = async (ledger, { plan }) => (await coverageOf(ledger, plan.heading)).map(({ state }) => state);

function unplugAt(simulator, command) {
  let isDue = true;
  onCommand(simulator, ({ name }, carryOut) => {
    carryOut();
    if (name !== command || !isDue) return;
    isDue = false;
    simulator.unplug();
  });
}

// The long tests cut at every command, and with each kind of image.
test("a change that is cut off after any write loses nothing", async () => {
  expect(await cutAtEachCommand(IMAGES[0], true)).toBeGreaterThan(12);
}, 60_000);

test("puts back the keys and the MAC that an image has wiped, in a later run", async () => {
  const bench = await shippedUnit();
  const before = flashOf(bench.simulator);
  const setup = setupOf(await changeOf({ firmware: FIRMWARE, certificates: [{ file: "ca1.pem" }] }), bench.ledger);
  wipedByImages(bench.simulator, true);
  unplugAt(bench.simulator, "dfu_flash_upload_finish");
  await expect(applyTo(setup, bench)).rejects.toThrow();
  expect(flashOf(bench.simulator).keys).toEqual({});
  await applyTo(setup, bench);
  expect(flashOf(bench.simulator)).toEqual({ ...before, build: 8, certificates: before.certificates.toReversed() });
});

test("a preview writes and resets nothing, and a second run changes neither the flash nor the ledger", async () => {
  const bench = await shippedUnit();
  const { simulator, device, ledger, traffic, sent } = bench;
  const setup = setupOf(await changeOf(WHOLE_CHANGE), ledger);
  const previewed = async () => (await finish(previewChange(setup, device, "P"))).changes.map(({ what }) => what);
  traffic.length = 0;
  expect(await previewed()).toEqual([
    "firmware",
    "certificate CN=Server CA",
    "user 0x8002",
    "user 0x8004",
    expect.stringMatching(/^identity .*CN=SN0001/),
    "certificate CN=Server CA",
    "user 0x8003",
  ]);
  expect(sent().filter((name) => !/hello|get_mac|ps_load|ps_dump|list_cert|itoa/.test(name))).toEqual([]);
  expect((await applyTo(setup, bench)).hasWritten).toBe(true);
  const once = [simulator.flash.writes, await ledger.facts()];
  expect([await previewed(), (await applyTo(setup, bench)).hasWritten]).toEqual([[], false]);
  expect([simulator.flash.writes, await ledger.facts()]).toEqual(once);
});

test("a signer renews from a request for the unit's own key", async () => {
  const bench = await shippedUnit();
  const before = flashOf(bench.simulator);
  const { renewer } = await changeOf({ identity: RENEWAL });
  const asked = [];
  async function vault(request) {
    asked.push(request);
    const der = await renewer(new Uint8Array(Buffer.from(before.identity, "base64")), { serial: "", macs: [] });
    return new X509Certificate(der).toString();
  }
  const fields = { identity: { ...RENEWAL, caKey: undefined, signer: "vault" } };
  await expect(changeOf(fields)).rejects.toThrow("--program vault=PATH");
  await applyTo(setupOf(await changeOf(fields, {}, { signers: new Map([["vault", vault]]) }), bench.ledger), bench);
  expect(asked).toMatchObject([
    { serial: "SN0001", mac: bench.record.unit.mac, csr: expect.stringContaining("REQUEST") },
  ]);
  expect([undefined, before.identity]).not.toContain(flashOf(bench.simulator).identity);
});

test("an older renewal does not take the place of a newer one", async () => {
  const bench = await shippedUnit();
  const [first, second] = await Promise.all(["2030", "2031"].map((name) => changeOf({ name, identity: RENEWAL })));
  const seen = [flashOf(bench.simulator).identity];
  for (const each of [first, second, first]) {
    await applyTo(setupOf(each, bench.ledger), bench);
    seen.push(flashOf(bench.simulator).identity);
  }
  expect(seen.map((identity) => seen.indexOf(identity))).toEqual([0, 1, 2, 2]);
});

test("the ledger lists a unit as lacking a change until it is read back, and again after a station's pass", async () => {
  const bench = await shippedUnit();
  await shippedUnit(bench.batch);
  const region = await changeOf(REGION);
  unplugAt(bench.simulator, "flash_ps_save");
  await expect(applyTo(setupOf(region, bench.ledger), bench)).rejects.toThrow();
  expect(await statesOf(bench.ledger, region)).toEqual(["unfinished", "lacking"]);
  await applyTo(setupOf(region, bench.ledger), bench);
  expect(await statesOf(bench.ledger, region)).toEqual(["done", "lacking"]);
  await runAtStation(bench.batch, bench);
  expect([flashOf(bench.simulator).keys[0x8002], await statesOf(bench.ledger, region)]).toEqual([
    "old",
    ["lacking", "lacking"],
  ]);
  expect(await coverageOf(bench.ledger, { ...region.plan.heading, product: "Other" })).toEqual([]);
});

const scrap = ({ ledger, record }) => ledger.settle({ ...record.unit, verdict: "scrap", by: "Ada", at: "2030-01-01" });
const store =
  (key, value) =>
  ({ simulator }) =>
    value ? simulator.flash.keys.set(key, value) : simulator.flash.keys.delete(key);
const ownFingerprint = ({ simulator }) => Buffer.from(simulator.flash.keys.get(0x8100)).toString("hex");
test.each([
  ["of another product", { ...REGION, product: "Valve" }, () => {}, 'for "Valve", and SN0001 is "Sensor"'],
  ["that is scrapped", { identity: RENEWAL }, scrap, "SN0001 was scrapped"],
  ["without a tag", REGION, store(0xfffe), "no station's tag"],
  ["with a copied tag", REGION, store(1, Uint8Array.of(2, 0, 0, 0, 0, 9)), "but its MAC is not"],
  ["whose private key it names", { remove: { keys: [0x8101] } }, () => {}, "keeps its identity"],
  [
    "whose certificate it names",
    (bench) => ({ remove: { certificates: [{ fingerprint: ownFingerprint(bench) }] } }),
    () => {},
    "this unit's identity",
  ],
  ["without an identity there", { identity: { ...RENEWAL, storeAt: 0x8200 } }, () => {}, "no identity at user 0x8200"],
  [
    "with another unit's key",
    { identity: RENEWAL },
    async (bench) => store(0x8101, (await shippedUnit(bench.batch)).simulator.flash.keys.get(0x8101))(bench),
    "no certificate for the key",
  ],
  ["of which a value is unknown", { keys: [{ key: 0x8002, text: "%{site}" }] }, () => {}, 'unit\'s "site"'],
])("refuses a unit %s before it is reset", async (_, fields, prepare, message) => {
  const bench = await shippedUnit();
  await prepare(bench);
  bench.simulator.unplug();
  bench.traffic.length = 0;
  const { writes } = bench.simulator.flash;
  const refused = await changeOf(fields instanceof Function ? fields(bench) : fields);
  await expect(applyTo(setupOf(refused, bench.ledger), bench)).rejects.toThrow(message);
  expect([bench.simulator.flash.writes, bench.sent().includes("system_reset")]).toEqual([writes, false]);
});

test("refuses another unit than that of the preview", async () => {
  const { device, simulator } = unit();
  const setup = setupOf(await changeOf(REGION));
  const shown = { mac: "00:0b:57:99:99:99", tag: null };
  const applying = device.open().then(() => applyChange(setup, device, { port: "P", shown }));
  await expect(finish(applying)).rejects.toThrow("no longer the one");
  expect(simulator.flash.keys.has(0x8002)).toBe(false);
});

test("removes no certificate that it cannot tell from a stranger's with the same subject", async () => {
  const bench = await shippedUnit();
  await applyTo(setupOf(await changeOf({ certificates: [{ file: "ca2.pem" }] })), bench);
  const before = flashOf(bench.simulator);
  const removal = await changeOf({ remove: { certificates: [{ file: "ca2.pem" }] } });
  await expect(applyTo(setupOf(removal), bench)).rejects.toThrow("could be any of");
  expect(flashOf(bench.simulator)).toEqual(before);
  // The one that is to stay is listed first, so it is tried first.
  const both = await changeOf({ certificates: [{ file: "ca1.pem" }], remove: { certificates: [{ file: "ca2.pem" }] } });
  await applyTo(setupOf(both), bench);
  expect(flashOf(bench.simulator).certificates).toEqual([before.identity, derOf("ca1.pem")]);
});

test("fails a key that does not outlast the reset", async () => {
  const bench = await shippedUnit();
  const region = await changeOf(REGION);
  const progress = ({ step }) => step === "Verify" && bench.simulator.flash.keys.set(0x8002, utf8("us"));
  await expect(applyTo(setupOf(region, bench.ledger), bench, { progress })).rejects.toThrow("Verify: user 0x8002");
  expect(await statesOf(bench.ledger, region)).toEqual(["unfinished"]);
});

test("is not done while an image has taken a certificate that only its file can bring back", async () => {
  const bench = await shippedUnit();
  const before = flashOf(bench.simulator);
  const rescues = memoryRescues();
  wipedByImages(bench.simulator, true);
  const apply = async (fields) => applyTo(setupOf(await changeOf(fields), bench.ledger, rescues), bench);
  for (let run = 0; run < 2; run++) await expect(apply({ firmware: FIRMWARE })).rejects.toThrow("CN=Server CA");
  expect([...rescues.saved.values()]).toMatchObject([{ keys: null }]);
  await apply({ certificates: [{ file: "ca1.pem" }] });
  expect([flashOf(bench.simulator), rescues.saved.size]).toEqual([
    { ...before, build: 8, certificates: before.certificates.toReversed() },
    0,
  ]);
});

test("keeps a password that the owner has changed since an update broke off", async () => {
  const bench = await shippedUnit();
  const setup = setupOf(await changeOf({ firmware: FIRMWARE }));
  unplugAt(bench.simulator, "dfu_flash_upload_finish");
  await expect(applyTo(setup, bench)).rejects.toThrow();
  bench.simulator.flash.keys.set(26, utf8("newer-secret"));
  await applyTo(setup, bench);
  expect([flashOf(bench.simulator).keys[26], setup.rescues.saved.size]).toEqual(["newer-secret", 0]);
});

test("loads no image into a bootloader of which it has saved nothing, nor when it cannot save", async () => {
  const bench = await shippedUnit();
  const setup = setupOf(await changeOf({ firmware: FIRMWARE }));
  const full = { ...setup.rescues, save: () => Promise.reject(new Error("The disk is full.")) };
  await expect(applyTo({ ...setup, rescues: full }, bench)).rejects.toThrow("disk is full");
  bench.simulator.unplug();
  bench.simulator.flash.bootable = false;
  await expect(applyTo(setup, bench)).rejects.toThrow("does not answer");
  expect(bench.simulator.flash.updated).toBeFalsy();
});

test("a station keeps a renewed identity under a profile without one, and it can be renewed again", async () => {
  const bench = await shippedUnit();
  await applyTo(setupOf(await changeOf({ identity: RENEWAL }), bench.ledger), bench);
  const { identity } = flashOf(bench.simulator);
  const plain = await stationPlan({ ...SHIPPED, identity: undefined });
  expect((await runAtStation(await batchOf(plain, bench.ledger), bench)).identity).toEqual({ certificate: identity });
  await applyTo(setupOf(await changeOf({ name: "Next", identity: RENEWAL }), bench.ledger), bench);
  expect([undefined, identity]).not.toContain(flashOf(bench.simulator).identity);
});
