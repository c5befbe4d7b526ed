import { expect, test } from "vitest";
import { onFakeClock } from "../../../../test-support/rig.ts";
import { batchOf, planWith, run, stepOf, unit } from "../../../../test-support/station-bench.ts";
import { onCommand } from "../../../../test-support/unit-quirks.ts";

onFakeClock();

const SCAN = { test: "network", ssid: "Workshop", minRssi: -65 };
const JOIN = { test: "join", ssid: "Guest" };
const I2C = { test: "i2c", address: 0x48 };

/** Gives the record, and for each of these commands whether the script was running when it came. */
async function runTests(fields, bench = unit()) {
  const { simulator } = bench;
  const seen = [];
  onCommand(simulator, ({ name }, carryOut) => {
    if (/^(sme_(wifi_on|start_ssid_scan|connect_ssid)|i2c_start_\w+)$/.test(name))
      seen.push([name, simulator.firmware.endpoints.scriptIsActive]);
    carryOut();
  });
  const record = await run(await batchOf(await planWith({ version: 2, ...fields })), bench);
  return { record, seen, scriptRuns: simulator.firmware.endpoints.scriptIsActive };
}

test("Wi-Fi tests in a row share one pause of the script, and another test sees it run", async () => {
  const bench = unit();
  const { record, seen } = await runTests({ tests: [SCAN, JOIN, I2C] }, bench);
  expect([record.outcome, ...seen.slice(1, 4).map(([, runs]) => runs)]).toEqual(["pass", false, false, true]);
  expect(bench.sent().filter((name) => name === "endpoint_set_active")).toHaveLength(2);
});

test("the script runs again after a test that misses its limit, although another was to follow", async () => {
  const { record, scriptRuns } = await runTests({ tests: [{ ...SCAN, minRssi: -1 }, JOIN] });
  expect([record.outcome, scriptRuns]).toEqual(["fail", true]);
});

test("the script runs again after the last test, also if the reset is ignored", async () => {
  for (const faults of [[], ["ignore-reset=system_reset,skip=2,times=9"]]) {
    const { record, scriptRuns } = await runTests({ tests: [SCAN] }, unit({ faults }));
    expect([record.failure?.stepId, scriptRuns]).toEqual([faults[0] && "verify", true]);
  }
});

test("a scan after a join leaves the network first", async () =>
  expect((await runTests({ tests: [JOIN, SCAN] })).record.failure).toBeNull());

test("the radio stays off for a test that comes before the Wi-Fi tests", async () =>
  expect((await runTests({ tests: [I2C, SCAN] })).seen[0][0]).toMatch(/^i2c/));

test("the radio of a unit that is an access point is not started", async () => {
  const bench = unit();
  bench.simulator.flash.keys.set(5, Uint8Array.of(2, 0, 0, 0));
  const { record, seen } = await runTests({ tests: [SCAN] }, bench);
  expect([record.failure.stepId, seen]).toEqual(["prepare-tests", []]);
});

test("a radio that does not start fails the first test", async () => {
  const bench = unit();
  const { simulator } = bench;
  const emit = simulator.emit.bind(simulator);
  simulator.emit = (message) => message.name === "sme_wifi_is_on" || emit(message);
  const { record } = await runTests({ tests: [SCAN] }, bench);
  expect([stepOf(record, "Network Workshop").outcome, record.failure.message]).toEqual([
    "fail",
    expect.stringContaining("The radio did not start"),
  ]);
});
