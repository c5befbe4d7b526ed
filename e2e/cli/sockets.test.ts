import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { runWgm } from "../../test-support/run-wgm.ts";
import { spawnWgm, startWgm, wgm } from "../support/wgm.ts";

test("under wgm simulate, a TCP endpoint is a real socket", { timeout: 60_000 }, async () => {
  const server = createServer().listen(0, "127.0.0.1");
  const [module] = await Promise.all([startWgm("simulate", "--speed", "100"), once(server, "listening")]);
  onTestFinished(() => {
    module.close();
    server.close();
  });
  const heard = once(server, "connection").then(([socket]) => once(socket, "data"));
  for (const line of [
    "wifi join Guest",
    `call tcpip_tcp_connect address=127.0.0.1 port=${server.address().port} routing=-1`,
    "call endpoint_send endpoint=4 data=0x6869",
  ])
    expect((await runWgm(`${line} --port ${module.url}`)).status).toBe(0);
  expect(String(await heard)).toBe("hi");
});

test("wgm socket ends when a real peer closes, although stdin stays open", { timeout: 60_000 }, async () => {
  const bytes = Buffer.from(Array.from({ length: 5000 }, (_, index) => index % 251));
  const server = createServer((socket) => socket.end(bytes)).listen(0, "127.0.0.1");
  const [module] = await Promise.all([startWgm("simulate", "--speed", "100"), once(server, "listening")]);
  const peer = await startWgm("speed", "--serve");
  onTestFinished(() => {
    for (const each of [module, peer, server]) each.close();
  });
  await runWgm(`wifi join Guest --port ${module.url}`);
  const child = spawnWgm(["socket", `tcp://localhost:${server.address().port}`, "--port", module.url]);
  const [heard, [status]] = await Promise.all([child.stdout.toArray(), once(child, "close")]);
  expect([status, Buffer.concat(heard)]).toEqual([0, bytes]);
  expect((await wgm(`speed ${peer.url} --bytes 4096 --json --port ${module.url}`)).rows()).toMatchObject([
    { bytes: 4096 },
  ]);
});
