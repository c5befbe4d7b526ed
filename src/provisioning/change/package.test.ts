import { expect, test, vi } from "vitest";
import {
  applyTo,
  changeFile,
  changeOf,
  flashOf,
  memoryRescues,
  RENEWAL,
  SHIPPED,
  setupOf,
  shippedUnit,
  stationPlan,
  WHOLE_CHANGE,
} from "../../../test-support/change.ts";
import { onFakeClock } from "../../../test-support/rig.ts";
import { batchOf, run as runAtStation } from "../../../test-support/station-bench.ts";
import { utf8 } from "../../protocol/text.ts";
import { ofKind } from "../ledger/facts.ts";
import { coverageOf } from "./coverage.ts";
import { givenSincePass } from "./history.ts";
import { openPackage, packChange } from "./package.ts";
import { importReceipts, readReceipt, receiptText } from "./receipt.ts";

onFakeClock();

const REGION = { keys: [{ key: 0x8002, text: "eu" }] };
const packed = async (change, ledger) => (await packChange(change.plan, setupOf(change, ledger).register)).text;

/** What a technician does. Gives the receipt. */
async function visit(text, bench) {
  const setup = { ...(await openPackage(utf8(text), "c.json")), rescues: memoryRescues() };
  return readReceipt(utf8(receiptText(setup.plan.heading, "Tom", [await applyTo(setup, bench)])), "r.json");
}

test("a package renews offline, without the CA's key, and its certificate is on record before the receipt", async () => {
  const bench = await shippedUnit();
  const { ledger, simulator } = bench;
  const whole = await changeOf(WHOLE_CHANGE);
  const texts = [await packed(whole, ledger), await packed(whole, ledger)];
  expect(JSON.parse(texts[0]).contents.files.map(([path]) => path)).toEqual(["app.dfu", "ca2.pem", "ca1.pem"]);
  const receipts = [await visit(texts[0], bench), await visit(texts[1], bench)];
  const { identity } = flashOf(simulator);
  expect(ofKind(await ledger.facts(), "change").map(({ renewal }) => renewal.certificate)).toEqual([identity]);
  expect(await coverageOf(ledger, whole.plan.heading)).toMatchObject([{ state: "lacking" }]);
  await importReceipts(ledger, receipts);
  expect(await coverageOf(ledger, whole.plan.heading)).toMatchObject([{ state: "done" }]);
  expect(givenSincePass(await ledger.facts())).toMatchObject({
    identity: { certificate: identity },
    removedKeys: [0x8003],
  });
});

test.each(["0", "f"])("a late receipt does not hide a later renewal, if its id starts with %s", async (digit) => {
  const bench = await shippedUnit();
  const { ledger, simulator } = bench;
  const receipt = await visit(await packed(await changeOf({ name: "Old", identity: RENEWAL }), ledger), bench);
  await applyTo(setupOf(await changeOf({ name: "New", identity: RENEWAL }), ledger), bench);
  receipt.units[0].id = digit.repeat(32);
  await importReceipts(ledger, [receipt]);
  expect(givenSincePass(await ledger.facts()).identity.certificate).toBe(flashOf(simulator).identity);
});

test("a station finds a renewed certificate on a unit that comes back before its receipt", async () => {
  const bench = await shippedUnit();
  await visit(await packed(await changeOf({ identity: RENEWAL }), bench.ledger), bench);
  const plain = await batchOf(await stationPlan({ ...SHIPPED, identity: undefined }), bench.ledger);
  expect((await runAtStation(plain, bench)).identity).toEqual({ certificate: flashOf(bench.simulator).identity });
});

test("an old package does not undo a later renewal", async () => {
  const bench = await shippedUnit();
  const old = await packed(await changeOf({ name: "Old", identity: RENEWAL }), bench.ledger);
  await applyTo(setupOf(await changeOf({ name: "New", identity: RENEWAL }), bench.ledger), bench);
  const before = flashOf(bench.simulator);
  await expect(visit(old, bench)).rejects.toThrow("no certificate that fits SN0001");
  expect(flashOf(bench.simulator)).toEqual(before);
});

test.each([true, false])(
  "a late receipt does not outrank a station that has undone the change (ledger: %s)",
  async (hasLedger) => {
    const bench = await shippedUnit();
    const region = await changeOf(REGION);
    const receipt = await visit(await packed(region, hasLedger ? bench.ledger : undefined), bench);
    // With the ledger, not even a wrong clock decides it.
    vi.setSystemTime(Date.now() + (hasLedger ? -60_000 : 60_000));
    await runAtStation(bench.batch, bench);
    await importReceipts(bench.ledger, [receipt]);
    expect([flashOf(bench.simulator).keys[0x8002], await coverageOf(bench.ledger, region.plan.heading)]).toMatchObject([
      "old",
      [{ state: "lacking" }],
    ]);
  },
);

const PACKAGE = Buffer.from(changeFile("package-v1.json")).toString();

test("the files of version 1 open, also after a mail program has had them, and agree on the change's hash", async () => {
  const { heading } = (await changeOf(WHOLE_CHANGE)).plan;
  const remailed = Buffer.from(
    `\ufeff${JSON.stringify(JSON.parse(PACKAGE), undefined, 2).replaceAll("\n", "\r\n")}`,
    "utf16le",
  );
  for (const bytes of [utf8(PACKAGE), remailed])
    expect(await openPackage(bytes, "c.json")).toMatchObject({ plan: { heading }, unitCount: 1 });
  expect(readReceipt(changeFile("receipt-v1.json"), "r.json")).toMatchObject({
    ...heading,
    units: [{ serial: "SN1" }],
  });
});

test.each([
  [PACKAGE.slice(0, 900), "only a part of it"],
  [PACKAGE.replace("text: eu", "text: us"), "altered or damaged"],
  [PACKAGE.replace('"version":1', '"version":2'), "newer WGM Console"],
  [WHOLE_CHANGE, '"wgm change pack" makes one'],
])("refuses a package that is not whole (%#)", (text, message) =>
  expect(openPackage(utf8(text), "c.json")).rejects.toThrow(message),
);
