import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchFile } from "../../../e2e/support/simulated.ts";
import { onFakeClock } from "../../../test-support/rig.ts";
import { runWgm } from "../../../test-support/run-wgm.ts";
import { wgmOnSimulator } from "../../../test-support/wgm-on-simulator.ts";

onFakeClock();

test.each([
  [["no-dhcp", "dns-failure", "connection-refused"], 0, "2 of 7 checked."],
  [["stuck-in-bootloader"], 1, "in its bootloader"],
  [["text-firmware"], 3, "prints text"],
])("with the faults %j, exits with %i", async (faults, status, words) => {
  expect(await wgmOnSimulator({ faults }).run("doctor")).toMatchObject({
    status,
    stdout: expect.stringContaining(words),
  });
});

test("monitor records a capture, which is read up to the cut when it is cut off", async () => {
  const { run } = wgmOnSimulator({ faults: ["talkative-script"] });
  const file = scratchFile("session.pcapng");
  const live = await run(["monitor", "--duration", "0.5", "--save", file, "--json"]);
  expect((await runWgm(["decode", file, "--json"])).rows()).toEqual(live.rows());
  const cut = await runWgm("decode - --json", { input: readFileSync(file).subarray(0, -5) });
  expect([cut.status, cut.stderr, cut.rows()]).toEqual([
    0,
    expect.stringContaining("cut off"),
    live.rows().slice(0, -1),
  ]);
});
