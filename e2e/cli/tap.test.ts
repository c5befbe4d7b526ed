import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { readAll } from "../../test-support/captures.ts";
import { runWgm } from "../../test-support/run-wgm.ts";
import { servedSimulator } from "../../test-support/served-simulator.ts";
import { tapSimulator } from "../../test-support/tapped-wires.ts";
import { pressCtrlC, spawnWgm } from "../support/wgm.ts";

async function tapped(options, lines) {
  const served = await servedSimulator();
  const { host, module } = await tapSimulator(served.simulator);
  onTestFinished(() => {
    for (const each of [served, host, module]) each.close();
  });
  // The ports are crossed on purpose.
  const tap = spawnWgm(["tap", "--host", module.url, "--module", host.url, ...options]);
  const ended = Promise.all([tap.stdout.toArray(), once(tap, "close")]);
  await once(tap.stderr, "data");
  await vi.waitFor(() => expect(host.listeners.size + module.listeners.size).toBe(2));
  for (const line of lines) await runWgm(`${line} --port ${served.url}`);
  pressCtrlC(tap);
  const [printed, [status]] = await ended;
  expect(host.written + module.written).toBe(0);
  return { status, printed: Buffer.concat(printed) };
}

test("wgm tap names a host that switches the radio off under an access point", { timeout: 60_000 }, async () => {
  const { status, printed } = await tapped(
    ["--check", "--json"],
    ["ap start Bench --security open", "call sme_wifi_off --yes"],
  );
  expect([status, String(printed)]).toEqual([1, expect.stringContaining('"id":"host-radio-off-under-access-point"')]);
});

test("wgm tap streams pcapng with both sides, and without the password", { timeout: 60_000 }, async () => {
  const { status, printed } = await tapped(["--save", "-"], ["wifi join Workshop --password gecko-demo"]);
  const joining = (await readAll([new Uint8Array(printed)])).filter(
    ({ message }) => message?.name === "sme_connect_ssid",
  );
  expect([status, printed.includes("gecko-demo"), joining.map(({ from }) => from)]).toEqual([
    0,
    false,
    ["host", "module"],
  ]);
});
