import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { joinWorkshop, onNetwork, visit } from "../../../test-support/on-network.ts";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { chunksOf } from "../../protocol/bytes.ts";
import { utf8 } from "../../protocol/text.ts";
import { answerAutomatically, answerNextRequest, answerRequest, revealHead } from "./answer.ts";
import { BODY_LIMIT, REQUEST_LIMIT } from "./requests.ts";
import { setServers } from "./servers.ts";
import { addPath, setDetailedErrors } from "./settings.ts";
import { reduceHttp } from "./state.ts";

onFakeClock();

const reply = (body, more) => ({ method: "any", path: "*", status: "200", headers: "", body, ...more });
const bodyOf = ({ text }) => text.split("\r\n\r\n")[1];
const statuses = ({ device }) => device.state.http.requests.map(({ status }) => status).reverse();
const wait = (ms) => vi.advanceTimersByTimeAsync(ms);

async function serve({ device }) {
  await finish(setServers(device, { http: true }));
  await finish(addPath(device, { path: "api", resource: 1 }));
}

async function serving(options) {
  const bench = await onNetwork(options);
  await serve(bench);
  return bench;
}

test("switches one server and keeps the others, also after a restart", async () => {
  const { device, simulator } = await connected();
  await finish(setServers(device, { http: 0b101 }));
  await finish(setServers(device, { dhcp: true }));
  expect(simulator.firmware.httpServer.mask).toBe(0b101);
  simulator.reset();
  await wait(1000);
  await finish(setServers(device, { dns: true }));
  expect([30, 35].map((key) => simulator.firmware.store.loadNumber(key))).toEqual([1, 1]);
});

test("says that the card's bits and detailed errors need SDK 1.2", async () => {
  const { device } = await connected({ sdk: "1.1" });
  expect((await failureOf(setServers(device, { http: 3 }))).message).toMatch(/SDK 1.2/);
  expect((await failureOf(setDetailedErrors(device, true))).message).toMatch(/SDK 1.2/);
  expect((await failureOf(device.call("https_enable", { https: 3, dhcps: 0, dnss: 0 }))).kind).toBe("refused");
});

test("answers an open request with a reply that takes over 2 s, with buffers full on the way", async () => {
  const bench = await serving();
  const body = "Zoë ".repeat(8000);
  const visiting = visit(bench, "/api/x", { method: "PUT", body: "y".repeat(5000) });
  await wait(1900);
  bench.fault("buffers-full=https_api_response,skip=3,times=2");
  await finish(answerRequest(bench.device, { serial: 1, reply: reply(body, { headers: " X-A: b \r\n" }) }));
  const text = `HTTP/1.1 200 OK\r\nX-A: b\r\nContent-Length: 40000\r\nConnection: close\r\n\r\n${body}`;
  expect(await visiting).toEqual({ ending: "answered", text });
  expect(bench.device.state.http.requests).toMatchObject([
    {
      method: "PUT",
      status: "answered",
      bodySize: 5000,
      body: utf8("y".repeat(BODY_LIMIT)),
      replyLine: "HTTP/1.1 200 OK",
    },
  ]);
});

test.each([false, true])("times out only the idle request, at any speed (detailed errors: %s)", async (detailed) => {
  const bench = await serving({ speed: 8 });
  await finish(setDetailedErrors(bench.device, detailed));
  const first = visit(bench, "/api/1");
  await wait(1900);
  visit(bench, "/api/2", { stalls: true });
  await wait(50);
  expect(statuses(bench)).toEqual(["waiting", "arriving"]);
  await wait(100);
  expect(statuses(bench)).toEqual(["timed-out", "arriving"]);
  expect((await first).ending).toBe("timed-out");
  expect((await failureOf(answerRequest(bench.device, { serial: 1, reply: reply("") }))).message).toMatch(/timed out/);
  await wait(2000);
  expect(bench.events("https_error_detailed").map(({ reason }) => reason)).toEqual(detailed ? [3, 2] : []);
});

test("answers with the best saved reply, after an armed one has had its turn", async () => {
  const bench = await serving();
  await answerAutomatically(bench.device, [
    reply("all"),
    reply("api", { path: "/api/*" }),
    reply("one", { path: "/api/1" }),
    reply("put", { path: "/api/1", method: "PUT" }),
  ]);
  const armed = answerNextRequest(bench.device, reply("armed", { path: "/api/2" }));
  const visits = [["/api"], ["/api/1?q=1"], ["/api/1", { method: "PUT" }], ["/api/2"], ["/api/2"]];
  const answers = await finish(Promise.all(visits.map((args) => visit(bench, ...args))));
  expect(answers.map(bodyOf)).toEqual(["all", "one", "put", "armed", "api"]);
  expect(await finish(armed)).toBe(4);
});

test("a disarmed reply answers nothing", async () => {
  const bench = await serving();
  const controller = new AbortController();
  const armed = answerNextRequest(bench.device, reply("armed"), { signal: controller.signal });
  controller.abort();
  expect((await failureOf(armed)).kind).toBe("cancelled");
  expect(await finish(visit(bench, "/api"))).toEqual({ ending: "timed-out", text: "" });
});

test("drops a request at a restart, and goes on answering although its number comes again", async () => {
  const bench = await serving();
  await answerAutomatically(bench.device, [reply("ok", { path: "/api/ok" })]);
  const lost = visit(bench, "/api/other");
  await wait(100);
  bench.simulator.reset();
  await wait(1000);
  expect((await lost).ending).toBe("dropped");
  await joinWorkshop(bench);
  await serve(bench);
  expect(bodyOf(await finish(visit(bench, "/api/ok")))).toBe("ok");
  await wait(100);
  expect(statuses(bench)).toEqual(["dropped", "answered"]);
});

test("serves other paths from flash without the host", async () => {
  const bench = await serving();
  expect((await visit(bench, "/")).text).toMatch(/^HTTP\/1.1 200/);
  expect((await visit(bench, "/missing")).text).toMatch(/^HTTP\/1.1 404/);
  await finish(setServers(bench.device, { http: false }));
  await expect(visit(bench, "/")).rejects.toThrow(/refused/);
  expect(bench.events("https_api_request")).toEqual([]);
});

test("serves the SD card, but for the uses that are barred", async () => {
  const bench = await serving();
  await finish(addPath(bench.device, { path: "/www", resource: 2 }));
  await visit(bench, "/www/a%20b.txt", { method: "PUT", body: "hello" });
  expect(bodyOf(await visit(bench, "/www"))).toContain("a b.txt");
  await finish(setServers(bench.device, { http: 0b110001 }));
  expect((await visit(bench, "/www")).text).toMatch(/^HTTP\/1.1 403/);
  expect((await visit(bench, "/www/a%20b.txt", { method: "DELETE" })).text).toMatch(/^HTTP\/1.1 403/);
  expect(bodyOf(await visit(bench, "/www/a%20b.txt"))).toBe("hello");
  expect((await finish(visit(bench, "/www", { stalls: true }))).ending).toBe("timed-out");
  await wait(100);
  expect(bench.device.state.http).toMatchObject({ otherError: { reason: 1 } });
  bench.fault("no-card");
  expect((await visit(bench, "/www/a%20b.txt")).text).toMatch(/^HTTP\/1.1 404/);
});

test("gives a masked header only when asked", async () => {
  const bench = await serving();
  await finish(visit(bench, "/api", { headers: ["Cookie: id=s3cret"] }));
  expect(JSON.stringify(bench.device.state)).not.toContain("s3cret");
  expect(await revealHead(bench.device, { serial: 1 })).toContain("Cookie: id=s3cret");
});

const opened = (state, request) =>
  reduceHttp(state, { name: "https_api_request", fields: { request, method: 0, resource: utf8("/") } }, 0);

test("keeps secret headers out of the mirror, however they are cut", () => {
  const head = utf8("Host: a\r\nAUTHORIZATION: Basic 777\r\nCookie:7=7;\r\n 7=7\r\nAccept: b\r\n\r\n");
  for (let size = 1; size <= head.length; size++) {
    let state = opened({}, 1);
    for (const data of chunksOf(head, size)) {
      state = reduceHttp(state, { name: "https_api_request_header", fields: { request: 1, data } }, 0);
      expect(state.requests[0].head).not.toContain("7");
    }
    expect(state.requests[0].head).toBe("Host: a\r\nAUTHORIZATION: ********\r\nCookie: ********\r\nAccept: b\r\n\r\n");
  }
});

test("lists a bounded number of requests, with no number open twice", () => {
  const property = fc.property(fc.array(fc.nat(70), { minLength: 60, maxLength: 120 }), (numbers) => {
    const { requests } = numbers.reduce(opened, {});
    const open = requests.filter(({ status }) => status === "arriving").map(({ number }) => number);
    return requests.length === REQUEST_LIMIT && new Set(open).size === open.length;
  });
  fc.assert(property, { numRuns: 20 });
});
