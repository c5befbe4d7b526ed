import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:tls";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { BY_SIGNER, caWith, DAY, planUnder, signerWith } from "../../../test-support/authorities.ts";
import { finish, onFakeClock } from "../../../test-support/rig.ts";
import { exampleScript } from "../../../test-support/scripts.ts";
import { unit } from "../../../test-support/station-bench.ts";
import { LoopbackSockets } from "../../cli/loopback-sockets/loopback-sockets.ts";
import { DEFAULT_LINE } from "../../link/transport.ts";
import { memoryStore } from "../ledger/memory-store.ts";
import { storedLedger } from "../ledger/stored-ledger.ts";
import { attempt } from "./attempt.ts";
import { startBatch } from "./start-batch.ts";

const ca = await caWith({ days: 4000 });
const tls = (name) => readFileSync(`fixtures/tls/${name}`);

async function start(plan, fields) {
  const who = { station: "Line 1", operator: "Ada", session: "test", isRunning: () => true };
  return (await startBatch({ plan, ledger: storedLedger(memoryStore()), ...who, simulated: true, ...fields })).batch;
}

/** With `options`, the unit works on the real clock, as it must to reach a real server. */
async function run(batch, options) {
  const { device, simulator } = unit(options);
  const sent = [];
  device.link.traffic.add(({ message }) => message?.kind === "command" && sent.push(message.name));
  const running = attempt(batch, device, { port: "P", serialSettings: DEFAULT_LINE }).finally(() =>
    device.link.close(),
  );
  const record = await (options ? running : finish(running));
  simulator.unplug();
  return { ...record, sent };
}

describe("on the fake clock", () => {
  onFakeClock();

  test("a station's signer signs for the unit, whose module is shown the key once", async () => {
    const [plan, signer] = [await planUnder(ca, BY_SIGNER), signerWith(ca)];
    await expect(start(plan)).rejects.toThrow("signed by hsm, which this station does not have");
    const record = await run(await start(plan, { signers: new Map([["hsm", signer]]) }));
    expect(record.failure).toBeNull();
    expect(signer.requests).toMatchObject([{ serial: record.unit.serial, mac: record.unit.mac, days: 30 }]);
    expect(new X509Certificate(Buffer.from(record.identity.certificate, "base64")).subject).toBe("CN=SN0001");
    expect(record.sent.filter((name) => name === "x509_add_private_key_finish")).toHaveLength(1);
  });

  test("a unit whose module cannot use the key fails", async () => {
    const plan = await planUnder(ca);
    const key = new Uint8Array(readFileSync("fixtures/certificates/ec-key.der"));
    const record = await run(
      await start({ ...plan, issue: async (request) => ({ ...(await plan.issue(request)), key }) }),
    );
    expect(record).toMatchObject({
      outcome: "fail",
      failure: { stepId: "identity", message: expect.stringContaining("refused the key") },
    });
  });

  test.each([-730, 730])("a clock that jumps by %i days signs nothing, also at the second try", async (days) => {
    const old = await caWith({ from: -1000, days: 4000 });
    const [plan, ledger] = [await planUnder(old), storedLedger(memoryStore())];
    const batch = await start(plan, { ledger });
    expect((await run(batch)).outcome).toBe("pass");
    vi.setSystemTime(Date.now() + days * DAY);
    const { outcome, failure, identity } = await run(batch);
    expect([outcome, failure.message, identity]).toEqual(["error", expect.stringContaining("last pass"), undefined]);
    await expect(start(plan, { ledger })).rejects.toMatchObject({
      kind: "input",
      advice: expect.stringContaining("clockJump"),
    });

    const allowing = await planUnder(old, {}, { allow: ["clockJump"] });
    expect((await run(await start(allowing, { ledger }))).outcome).toBe("pass");
    await start(plan, { ledger });
  });
});

test.each([
  ["1.2", "no script"],
  ["1.2", "load-identity"],
  ["1.1", "no script"],
])("on SDK %s with %s, the connect test shows the unit's identity to a real server", async (sdk, script) => {
  const server = createServer({ cert: tls("server.pem"), key: tls("server.key"), ca: ca.pem, requestCert: true });
  const seen = [];
  server.on("secureConnection", (socket) => seen.push(socket.on("error", () => {}).getPeerCertificate().subject.CN));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const { port } = server.address();
  const connect = { test: "connect", ssid: "Guest", host: "127.0.0.1", port, tls: true, serverName: "server.test" };
  const fields = { certificates: [{ file: "server.pem" }], tests: [connect] };
  const plan = await planUnder(ca, {}, fields, { files: { "server.pem": tls("ca.pem") } });
  const record = await run(await start(plan), {
    sockets: new LoopbackSockets(),
    speed: 10,
    sdk,
    script: script === "no script" ? undefined : await exampleScript(script),
  });
  expect([record.failure, seen]).toEqual([null, ["SN0001"]]);
  expect(String(record.warnings).includes("server.test was not checked")).toBe(sdk === "1.1");
});
