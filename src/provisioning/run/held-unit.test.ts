import { expect, test } from "vitest";
import { onFakeClock } from "../../../test-support/rig.ts";
import { exampleRow, heldBy } from "../../../test-support/station.ts";
import { batchOf, fixture, pinned, planWith, run, unit } from "../../../test-support/station-bench.ts";
import { onCommand, storesNetwork } from "../../../test-support/unit-quirks.ts";
import { pause } from "../../link/time.ts";
import { toHex } from "../../protocol/bytes.ts";

onFakeClock();

const IMAGE = "wgm-sim 1.2 build 7\nnew";
const SERIAL = { key: 0x8000, text: "%{serial}" };

/** Runs `first`, and puts `second` in its place, without a boot, just before the command with this number. */
async function swapAt(batch, at, first, second) {
  let count = 0;
  const port = fixture(() => ++count === at && port.slipIn(second));
  port.slipIn(first);
  const record = await run(batch, { device: port.device, simulator: first.simulator });
  return count >= at ? record : undefined;
}

test.each([
  ["units with MACs of their own", false],
  ["units with erased MACs", true],
])("tells %s apart wherever they are swapped without a boot", async (_, erased) => {
  const fields = { firmware: pinned(IMAGE), keys: [SERIAL], tests: [{ test: "i2c", address: 0x48 }] };
  const plan = await planWith(fields, { files: { "app.dfu": IMAGE } });
  let named = 0;
  for (let at = 1; ; at++) {
    const [first, second] = [unit({ erased }), unit({ erased })];
    // Only the first unit would pass this test.
    second.simulator.world.i2cDevices.length = 0;
    const [macs, batch] = [[first, second].map(({ simulator }) => heldBy(simulator).mac), await batchOf(plan)];
    let strayWrites = 0;
    onCommand(second.simulator, ({ name, fields }, carryOut) => {
      if (name === "flash_ps_save" && toHex(fields.value, ":") !== macs[1]) strayWrites++;
      carryOut();
    });
    const record = await swapAt(batch, at, first, second);
    if (!record) return expect(named).toBeGreaterThan(25);
    const [old, now] = [heldBy(first.simulator), heldBy(second.simulator)];
    if (record.outcome === "fail") {
      // The swap came before the first unit had a tag that was still valid, so the attempt is the second unit's alone.
      expect([record.failure.stepId, now.tag, now.image, old.serial]).toEqual([
        "test.i2c.0.0x48",
        record.unit.tag,
        IMAGE,
        undefined,
      ]);
      continue;
    }
    expect([at, record.outcome, now.serial, now.mac, now.tag]).toEqual([at, "error", undefined, macs[1], undefined]);
    expect(strayWrites).toBeLessThan(2);
    if (!record.failure.message.includes("no longer the one"))
      expect([erased, record.failure.stepId]).toEqual([true, "claim"]);
    else named++;
    if (!erased)
      expect(record.failure.message).toMatch(
        new RegExp(`(${macs[0]}|${exampleRow("SN0001").mac}).*is now .*${macs[1]}`),
      );
  }
});

test("takes the line's password back from a unit that is swapped in during a join", async () => {
  const tests = [
    { test: "i2c", address: 0x48 },
    { test: "join", ssid: "Workshop", password: "%{secret:PW}" },
  ];
  const batch = await batchOf(await planWith({ tests }, { secrets: { PW: "gecko-demo" } }));
  const [first, second, port] = [unit(), unit(), fixture()];
  storesNetwork(second.simulator);
  const stored = [];
  onCommand(second.simulator, (_, carryOut) => {
    carryOut();
    stored.push(second.simulator.flash.keys.has(26));
  });
  port.slipIn(first);
  const progress = ({ step }) => step === "Join Workshop" && port.slipIn(second);
  const record = await run(batch, { device: port.device, simulator: first.simulator }, { progress });
  expect([record.outcome, stored.includes(true), [...second.simulator.flash.keys.keys()]]).toEqual([
    "error",
    true,
    [1],
  ]);
});

test("looks at the unit again after a slow ledger, so one that has come meanwhile gets no write", async () => {
  const [first, second, port] = [unit(), unit(), fixture()];
  const batch = await batchOf(await planWith({ keys: [SERIAL] }));
  async function confirm(...claim) {
    await pause(150);
    port.slipIn(second);
    return batch.ledger.confirm(...claim);
  }
  const received = [];
  onCommand(second.simulator, ({ name }, carryOut) => received.push(name) && carryOut());
  port.slipIn(first);
  const record = await run({ ...batch, ledger: { ...batch.ledger, confirm } }, { ...first, device: port.device });
  expect([record.failure.message, received.includes("flash_ps_save")]).toEqual([
    expect.stringContaining("no longer the one"),
    false,
  ]);
});

test("does not send a tag again whose response was lost, since a unit that looks the same may have come", async () => {
  const [first, second, port] = [
    unit({ erased: true, faults: ["drop-response=flash_ps_save"] }),
    unit({ erased: true }),
    fixture(),
  ];
  onCommand(first.simulator, ({ name }, carryOut) => {
    carryOut();
    if (name === "flash_ps_save") port.slipIn(second);
  });
  port.slipIn(first);
  const record = await run(await batchOf(await planWith({})), { device: port.device, simulator: first.simulator });
  expect([record.outcome, heldBy(first.simulator).tag, heldBy(second.simulator).tag]).toEqual([
    "error",
    record.unit.tag,
    undefined,
  ]);
});
