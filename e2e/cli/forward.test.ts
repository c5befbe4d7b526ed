import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { expect, onTestFinished, test } from "vitest";
import { runWgm } from "../../test-support/run-wgm.ts";
import { startWgm, wgm } from "../support/wgm.ts";

/** Sends the bytes, and gives all that comes back before the other side closes. */
async function exchange(port, bytes) {
  const socket = connect(port, "127.0.0.1");
  socket.write(bytes);
  return Buffer.concat(await socket.toArray());
}

/** Sends 2,000 bytes back, reversed, and closes. */
function reverse(socket) {
  let heard = Buffer.alloc(0);
  socket.on("data", (bytes) => {
    heard = Buffer.concat([heard, bytes]);
    if (heard.length === 2000) socket.end(heard.reverse());
  });
}

test("wgm forward carries several connections at a time, queues those of TLS, and resets one that fails", async () => {
  const waiting = [];
  // It answers only once all five are open, which shows that they are open at the same time.
  const plain = createServer((socket) => waiting.push(socket) === 5 && waiting.forEach(reverse));
  const [key, cert] = ["key", "pem"].map((ending) => readFileSync(`fixtures/tls/loopback.${ending}`));
  const secure = createTlsServer({ key, cert }, reverse);
  const module = await startWgm("simulate", "--speed", "100");
  onTestFinished(module.close);
  await runWgm(`wifi join Guest --port ${module.url}`);
  for (const [server, scheme, ...options] of [
    [plain, "tcp"],
    [secure, "tls", "--verify", "none", "--no-name-check"],
  ]) {
    await once(server.listen(0, "127.0.0.1"), "listening");
    const forward = await startWgm(
      "forward",
      `${scheme}://localhost:${server.address().port}`,
      "--port",
      module.url,
      ...options,
    );
    onTestFinished(forward.close);
    const sent = Array.from({ length: 5 }, () => randomBytes(2000));
    const heard = await Promise.all(sent.map((bytes) => exchange(forward.port, bytes)));
    expect(heard).toEqual(sent.map((bytes) => bytes.toReversed()).map((bytes) => Buffer.from(bytes)));
    server.close();
    await expect(exchange(forward.port, "late")).rejects.toThrow("ECONNRESET");
    await forward.close();
  }
  const { rows } = await wgm(`endpoint list --json --port ${module.url}`);
  expect(rows().filter(({ index }) => index >= 4 && index < 31)).toEqual([]);
});
