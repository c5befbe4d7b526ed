import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { startWgm, wgm } from "../support/wgm.ts";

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
    expect((await wgm(`${line} --port ${module.url}`)).status).toBe(0);
  expect(String(await heard)).toBe("hi");
});
