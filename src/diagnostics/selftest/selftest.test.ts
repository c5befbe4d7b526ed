import { expect, test } from "vitest";
import { finish, onFakeClock, rig } from "../../../test-support/rig.ts";
import { utf8 } from "../../protocol/text.ts";
import { refuse } from "../../simulator/handlers.ts";
import { runSelftest } from "./selftest.ts";

onFakeClock();

async function results({ device }, active) {
  const report = await finish(runSelftest(device, { active }));
  return { report, ...Object.fromEntries(report.facts.map(({ id, result }) => [id, result])) };
}

test("only reads unless it is active, and tells nothing private", async () => {
  const bench = rig();
  bench.simulator.flash.keys.set(26, utf8("hunter22"));
  const outcome = await results(bench, false);
  expect(outcome).toMatchObject({
    "baud-reads-back": "confirmed",
    "names-and-passwords-in-clear": "confirmed",
    "scan-time": "not tested",
    "key-2-layout": "not tested",
  });
  expect(bench.sent().filter((name) => !/hello|itoa|sync|dump|list|_get/.test(name))).toEqual([]);
  expect(JSON.stringify(outcome.report)).not.toMatch(/hunter|1a:2b/);
});

test("leaves the module as it found it after the active checks", async () => {
  const bench = rig();
  expect(await results(bench, true)).toMatchObject({
    "scan-time": "confirmed",
    "certificate-as-der": "confirmed",
    "certificate-duplicate": "confirmed",
  });
  expect([bench.simulator.firmware.certificates.all(), bench.device.state.radio.power]).toEqual([[], "off"]);
});

test("contradicts the assumptions on a module that differs", async () => {
  const bench = rig({ speed: 0.25 });
  bench.simulator.flash.keys.set(5, Uint8Array.of(1)).set(2, new Uint8Array(13));
  bench.simulator.firmware.commands.x509_add_certificate_data = () => refuse(0x180);
  const contradicted = ["number-keys", "key-2-layout", "response-time", "radio-start-time", "certificate-as-der"];
  expect(await results(bench, true)).toMatchObject(Object.fromEntries(contradicted.map((id) => [id, "contradicted"])));
});
