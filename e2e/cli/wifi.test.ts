import { expect, onTestFinished, test } from "vitest";
import { HAS_SOCAT, pseudoTerminal } from "../../test-support/pseudo-terminal.ts";
import { runWgm } from "../../test-support/run-wgm.ts";
import { startWgm, wgm } from "../support/wgm.ts";

test.skipIf(!HAS_SOCAT)("scans, fails, joins and leaves over a pseudo-terminal (needs socat)", async () => {
  const server = await startWgm("simulate", "--speed", "40");
  const terminal = await pseudoTerminal(server.port);
  onTestFinished(() => terminal.close().then(server.close));
  const run = (line, how = runWgm) => how(`${line} --json --port ${terminal.path}`);
  expect((await run("wifi scan", wgm)).rows()[0]).toMatchObject({ ssid: "Workshop", channel: 6, security: "secured" });
  expect(await run("wifi join Workshop --password wrong-password")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("wrong password"),
  });
  expect((await run("wifi join Workshop --password gecko-demo")).rows()).toMatchObject([
    { ssid: "Workshop", address: "192.168.1.160" },
  ]);
  expect((await run("status", wgm)).rows()).toMatchObject([
    { mac: "00:0b:57:1a:2b:3c", wifi: { address: "192.168.1.160" } },
  ]);
  expect((await run("wifi leave")).status).toBe(0);
  expect((await run("status")).rows()[0].wifi.connection).toBe("disconnected");
});
