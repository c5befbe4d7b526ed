import { createPrivateKey, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { holdsKey, IDENTITY, storedKeyOf } from "../../../test-support/private-keys.ts";
import { exampleScript } from "../../../test-support/scripts.ts";
import { batchOf, planWith, unit } from "../../../test-support/station-bench.ts";
import { onCommand } from "../../../test-support/unit-quirks.ts";
import { DEFAULT_LINE } from "../../link/transport.ts";
import { command } from "../../protocol/messages.ts";
import { attempt } from "./attempt.ts";

// WebCrypto makes the key, and does not follow a fake clock.

const script = await exampleScript("load-identity");
const files = Object.fromEntries(
  ["pem", "key"].map((end) => [`ca.${end}`, readFileSync(`fixtures/identity/ec-ca.${end}`)]),
);

/** Whether the script still reads its key when the station's first read comes is a matter of milliseconds. This makes it so. */
function collideAfterEachBoot(simulator) {
  let met;
  onCommand(simulator, ({ name }, carryOut) => {
    if (name === "flash_ps_load" && simulator.firmware && met !== simulator.firmware) {
      met = simulator.firmware;
      simulator.serveScript(command("flash_ps_load", { key: IDENTITY.storeAt + 1 }));
    }
    carryOut();
  });
}

async function passesWithItsKey(plan, speed) {
  const { device, simulator } = unit({ script, speed });
  collideAfterEachBoot(simulator);
  const record = await attempt(await batchOf(plan), device, { port: "P", serialSettings: DEFAULT_LINE });
  const [der, [stored], { certificates }] = [storedKeyOf(simulator), simulator.flash.certificates, simulator.firmware];
  await device.link.close();
  simulator.unplug();
  expect([record.failure, record.outcome]).toEqual([null, "pass"]);
  const key = createPrivateKey({ key: der, format: "der", type: "pkcs8" });
  expect(new X509Certificate(stored.der).checkPrivateKey(key)).toBe(true);
  expect(der.equals(certificates.privateKeyOf(stored.fingerprint).der)).toBe(true);
  expect(holdsKey(Buffer.from(JSON.stringify(record)), der)).toBe(false);
}

test("units with load-identity.bgs inside pass, their script loads their key, and no record holds it", async () => {
  const plan = await planWith({ version: 2, identity: IDENTITY, uptime: 1 }, { files, secrets: { CA: "test-ca" } });
  await Promise.all([8, 16].map((speed) => passesWithItsKey(plan, speed)));
});

test("a part of an older key is erased, and one that every dump has lost fails the unit", async () => {
  const plan = await planWith({ version: 2, identity: IDENTITY, uptime: 1 }, { files, secrets: { CA: "test-ca" } });
  const part = IDENTITY.storeAt + 3;
  async function runWithOldPart(isLost) {
    const { device, simulator } = unit({ speed: 40 });
    simulator.flash.keys.set(part, Uint8Array.of(1));
    const emit = simulator.emit.bind(simulator);
    simulator.emit = (event) => (isLost && event.name === "flash_ps_key" && event.fields.key === part) || emit(event);
    const { failure } = await attempt(await batchOf(plan), device, { port: "P", serialSettings: DEFAULT_LINE });
    await device.link.close();
    simulator.unplug();
    return [failure?.message, simulator.flash.keys.has(part)];
  }
  expect(await Promise.all([false, true].map(runWithOldPart))).toEqual([
    [undefined, false],
    [expect.stringContaining("parts of an older key"), true],
  ]);
});
