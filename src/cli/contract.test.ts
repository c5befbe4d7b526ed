import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchFile } from "../../e2e/support/simulated.ts";
import { onFakeClock } from "../../test-support/rig.ts";
import { runWgm } from "../../test-support/run-wgm.ts";
import { wgmOnSimulator } from "../../test-support/wgm-on-simulator.ts";

onFakeClock();

test.each([
  ["status", 2, "No port is given"],
  ["status --port sim --baud fast", 2, "--baud"],
  ["status --port tcp://nowhere", 2, "not a host and port"],
  ["wifi", 2, "Usage"],
  ["wifi join --port sim", 2, "Name the network"],
  ["call --port sim", 2, "missing required argument"],
  ["call endpoint_close endpoint=256 --port sim", 2, "endpoint must be"],
  ["call sme_wifi_onn --port sim", 2, "Did you mean"],
  ["call flash_ps_erase_all --port sim", 2, "--yes"],
  ["decode no-such-file", 2, "no such file"],
  ["simulate --fault gremlins", 2, "There is no fault"],
])("wgm %s exits with %i", async (line, status, words) => {
  expect(await runWgm(line, { env: { WGM_PORT: undefined } })).toMatchObject({
    status,
    stdout: "",
    stderr: expect.stringContaining(words),
  });
});

test("call prints the events that follow only when asked to wait", async () => {
  const { rows } = await runWgm("call system_reset dfu=0 --wait 1 --port sim --json");
  expect(rows().map(({ name }) => name)).toEqual(["system_boot", "sdhc_ready"]);
});

test("call sends a WF121 nothing that it would mistake", async () => {
  const { run } = wgmOnSimulator({ model: "WF121" });
  expect(await run("call x509_reset_store --yes")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("WF121"),
  });
});

test("masks a stored password unless told to show it", async () => {
  const { run, simulator } = wgmOnSimulator();
  simulator.flash.keys.set(26, Buffer.from("hunter22"));
  for (const line of ["status", "status --json", "call flash_ps_load key=26", "call flash_ps_dump --wait 0.2 --json"]) {
    expect((await run(line)).stdout).not.toMatch(/hunter22|68756e74/);
    expect((await run(`${line} --show-secrets`)).stdout).toMatch(/hunter22|68756e74/);
  }
});

test("decode refuses a file past the limit at once", async () => {
  const file = scratchFile("huge.bin", "");
  truncateSync(file, 512 * 1024 * 1024 + 1);
  expect(await runWgm(["decode", file])).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("512 MiB"),
  });
});
