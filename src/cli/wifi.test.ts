import { expect, test } from "vitest";
import { scratchFile } from "../../e2e/support/simulated.ts";
import { onFakeClock } from "../../test-support/rig.ts";
import { runWgm } from "../../test-support/run-wgm.ts";
import { wgmOnSimulator } from "../../test-support/wgm-on-simulator.ts";
import { utf8 } from "../protocol/text.ts";
import { Simulator } from "../simulator/simulator.ts";
import { defaultWorld } from "../simulator/world.ts";

onFakeClock();

test("lets no escape code of a network's name reach the terminal", async () => {
  const { stdout } = await wgmOnSimulator().run("wifi scan");
  expect(stdout).toContain("<b>\\x1b[31m");
  expect(stdout).not.toContain("\x1b");
});

test("switches the radio off under an access point without hanging the firmware", async () => {
  const { run } = wgmOnSimulator({ faults: ["access-point-running"] });
  expect((await run("wifi off")).status).toBe(0);
  expect((await run("status --json")).rows()[0].wifi.radio).toBe("off");
});

test.each([
  ["drop-after-association", 1, "connection ended"],
  ["reboot=sme_connect_ssid", 1, "restarted"],
  ["unplug=sme_connect_ssid", 3, "was lost"],
  ["silent", 3, "Likely causes"],
])("ends a join that meets %s with status %i", async (fault, status, words) => {
  const { run } = wgmOnSimulator({ faults: [fault] });
  expect(await run("wifi join Guest")).toMatchObject({ status, stderr: expect.stringContaining(words) });
});

test("starts an access point on a joined module, and stops it, as later runs see", async () => {
  const { run } = wgmOnSimulator();
  const json = (line) => run(`${line} --json`);
  await json("wifi join Guest");
  const started = await json("ap start --ssid Bench --password bench-secret --channel 11 --hidden");
  expect(started.rows()).toMatchObject([{ ssid: "Bench", security: "wpa2", channel: 11, address: "192.168.1.1" }]);
  expect(started.stdout + started.stderr).not.toContain("bench-secret");
  expect((await json("ap stop")).rows()).toEqual([{ accessPoint: false, stopped: true }]);
  expect((await json("status")).rows()[0].wifi.accessPoint).toBe(false);
});

test("opens no access point for an empty password, and reports one that fails", async () => {
  const { run } = wgmOnSimulator({ faults: ["access-point-failure"] });
  expect((await run(["ap", "start", "Bench", "--password", ""])).status).toBe(2);
  expect(await run("ap start Bench")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("did not start"),
  });
});

test("prints a name with outer spaces so that it can be joined, and marks a hidden one that was called", async () => {
  const world = defaultWorld();
  world.networks.find(({ security }) => security === "open").ssid = utf8(" Guest ");
  const { run } = wgmOnSimulator({ world });
  const { stdout } = await run("wifi scan --ssid Backroom");
  expect(stdout).toMatch(/secured, hidden .* Backroom\n/);
  const [, printed] = /(hex:\w+) \(" Guest "\)/.exec(stdout);
  expect((await run(`wifi join ${printed} --json`)).rows()).toMatchObject([{ ssid: " Guest " }]);
});

test("joins on the built-in simulator, and never prints the password", async () => {
  const { status, stdout, stderr } = await runWgm("wifi join Workshop --password gecko-demo --port sim");
  expect([status, stdout]).toEqual([0, expect.stringContaining("192.168.1.160")]);
  expect(stdout + stderr).not.toContain("gecko-demo");
});

test("takes the port and password from the environment, or the password from a file as Notepad saves it", async () => {
  const simulator = new Simulator();
  expect(
    (await runWgm("wifi join Workshop", { simulator, env: { WGM_PORT: "sim", WGM_PASSWORD: "gecko-demo" } })).status,
  ).toBe(0);
  const file = scratchFile("password.txt", Buffer.from("\ufeffgecko-demo\r\n", "utf16le"));
  expect(
    (await runWgm(["wifi", "join", "--bssid", "021A11000002", "--password-file", file, "--port", "sim"], { simulator }))
      .status,
  ).toBe(0);
});
