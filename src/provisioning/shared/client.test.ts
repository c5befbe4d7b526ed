import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test, vi } from "vitest";
import { clientOf, isLedgerUrl, Outage, readLedgerUrl } from "./client.ts";

/** Its time runs out only when the test says so. */
async function helloFrom(answer) {
  const deadline = new AbortController();
  const timeout = vi.spyOn(AbortSignal, "timeout").mockReturnValue(deadline.signal);
  const server = createServer((_, response) => answer(response, deadline));
  onTestFinished(() => {
    timeout.mockRestore();
    server.close().closeAllConnections();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return clientOf(`http://127.0.0.1:${server.address().port}/`, "wgm_token").call("hello", {});
}

test.each([
  ["stays silent", (_, deadline) => deadline.abort(new DOMException("", "TimeoutError")), "it took too long"],
  ["is behind a proxy that cannot reach it", (response) => response.writeHead(502).end("<h1>"), "status 502"],
  ["has lost its database", (response) => response.writeHead(503).end('{"problem":{}}'), "its database failed"],
  [
    "sends the call, and its token, elsewhere",
    (response) => response.writeHead(307, { Location: "/x" }).end(),
    "redirect",
  ],
])("takes a ledger that %s for an outage", async (_, answer, words) => {
  const error = await helloFrom(answer).catch((thrown) => thrown);
  expect([error instanceof Outage, error.message]).toEqual([true, expect.stringContaining(words)]);
});

test("calls again when a connection breaks", async () => {
  let calls = 0;
  expect(await helloFrom((response) => (calls++ === 0 ? response.destroy() : response.end('{"answer":7}')))).toBe(7);
});

test("says when what answers is no ledger", async () => {
  await expect(helloFrom((response) => response.end("<html>"))).rejects.toThrow("is no ledger");
});

test("reads an address however it was copied, and repeats none that is wrong", () => {
  for (const text of [" HTTPS://Ledger.example:8111", "https://ledger.example:8111/index.html#/station/line"])
    expect(readLedgerUrl(text)).toBe("https://ledger.example:8111/");
  for (const text of ["postgres://wgm:hunter22@db/line", "https://wgm:hunter22@ledger.example", "hunter22:8111"]) {
    expect(isLedgerUrl(text)).toBe(true);
    expect(() => readLedgerUrl(text)).toThrow(/^(?!.*hunter22).*address/);
  }
  expect(["line1", "C:\\line1", "./https"].filter(isLedgerUrl)).toEqual([]);
});
