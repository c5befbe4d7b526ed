import { expect, test } from "vitest";
import { onFakeClock } from "../../test-support/rig.ts";
import { wgmOnSimulator } from "../../test-support/wgm-on-simulator.ts";

onFakeClock();

async function run(args) {
  const { simulator, run: wgm } = wgmOnSimulator({ faults: ["reactive-script"] });
  const received = [];
  const command = simulator.command.bind(simulator);
  simulator.command = (port, message) => received.push(message.name) && command(port, message);
  return { ...(await wgm([...args, "--json"])), received };
}

test.each(["ps list", "cert list", "doctor --no-sync"])("wgm %s sends no sync", async (line) => {
  const { received, stderr } = await run(line.split(" "));
  expect(received).toContain("flash_ps_dump");
  expect(received).not.toContain("system_sync");
  expect(stderr).not.toContain("script");
});

test("status says that a script answered its sync, and with --no-sync leaves unknown what a sync tells", async () => {
  expect(await run(["status"])).toMatchObject({ status: 0, stderr: expect.stringMatching(/sme_wifi_on.*--no-sync/s) });
  const { rows, received } = await run(["status", "--no-sync"]);
  expect(received).not.toContain("system_sync");
  expect(rows()).toMatchObject([{ model: "WGM110", wifi: { radio: null }, networks: null, endpoints: null }]);
});
