import { spawnSync } from "node:child_process";
import { createPrivateKey, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createServer } from "node:tls";
import { expect, onTestFinished, test } from "vitest";
import { LoopbackSockets } from "../../src/cli/loopback-sockets/loopback-sockets.ts";
import { everythingIn, holdsKey, IDENTITY as PLAIN_IDENTITY, storedKeyOf } from "../../test-support/private-keys.ts";
import { runWgm } from "../../test-support/run-wgm.ts";
import { exampleScript } from "../../test-support/scripts.ts";
import { servedSimulator } from "../../test-support/served-simulator.ts";
import { planWith } from "../../test-support/station-bench.ts";
import { wgm } from "../support/wgm.ts";

const tls = (name) => readFileSync(`fixtures/tls/${name}`);
const IDENTITY = { ...PLAIN_IDENTITY, subject: { C: "FI", O: "#Müller, CN=x", CN: `\${serial}` } };

async function station(ca, key) {
  const folder = mkdtempSync(join(tmpdir(), "wgm-"));
  const unit = await servedSimulator({ sockets: new LoopbackSockets() });
  onTestFinished(() => {
    unit.close();
    rmSync(folder, { recursive: true });
  });
  for (const end of ["pem", "key"]) copyFileSync(`fixtures/identity/${ca}-ca.${end}`, join(folder, `ca.${end}`));
  copyFileSync("fixtures/tls/ca.pem", join(folder, "server-ca.pem"));
  writeFileSync(join(folder, "units.csv"), "serial\nSN1\n");
  const ledger = join(folder, "ledger");
  const id = (await runWgm(["provision", "id", "--ledger", ledger, "--new-ledger"])).stdout.trim();
  const profile = {
    version: 2,
    name: "T",
    product: "P",
    ledger: id,
    roster: "units.csv",
    erase: "unlisted",
    uptime: 1,
    certificates: [{ file: "server-ca.pem" }],
    identity: { ...IDENTITY, key },
  };
  return {
    unit,
    ledger,
    provision(fields, run = runWgm) {
      writeFileSync(join(folder, "profile.json"), JSON.stringify({ ...profile, ...fields }));
      return run(
        ["provision", join(folder, "profile.json"), "--ledger", ledger, "--port", unit.url, "--yes", "--json"],
        { env: { CA: "test-ca" } },
      );
    },
    exported: async () => (await runWgm(["provision", "certificates", "--ledger", ledger, "--json"])).rows(),
  };
}

test.each([
  ["rsa", "p256", wgm],
  ["ec", "rsa2048", runWgm],
])(
  "under an %s CA, a unit with a %s key is switched off and on, and proves who it is to a real server",
  async (ca, key, program) => {
    const { unit, ledger, provision, exported } = await station(ca, key);
    const run = await provision({}, program);
    expect(run, run.stderr).toMatchObject({ status: 0 });
    const [{ certificate }] = await exported();
    const made = new X509Certificate(Buffer.from(certificate, "base64"));
    const caFile = resolve(`fixtures/identity/${ca}-ca.pem`);
    const der = storedKeyOf(unit.simulator);
    const privateKey = createPrivateKey({ key: der, format: "der", type: "pkcs8" });
    expect([
      made.checkPrivateKey(privateKey),
      made.verify(new X509Certificate(readFileSync(caFile)).publicKey),
    ]).toEqual([true, true]);
    const openssl = spawnSync("openssl", ["verify", "-purpose", "sslclient", "-CAfile", caFile], {
      input: made.toString(),
      encoding: "utf8",
    });
    // The server below checks the chain too, so a machine without the program loses little.
    if (!openssl.error) expect(openssl.stdout).toContain("OK");
    expect(holdsKey(everythingIn(ledger), der)).toBe(false);

    unit.simulator.unplug();
    unit.simulator.flash.script = await exampleScript("load-identity");
    unit.simulator.plugIn();
    const options = { cert: tls("server.pem"), key: tls("server.key"), ca: readFileSync(caFile), requestCert: true };
    const server = createServer(options, (socket) =>
      socket.on("error", () => {}).end(JSON.stringify(socket.getPeerCertificate().subject)),
    );
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    await runWgm(["wifi", "join", "Guest", "--password", "", "--port", unit.url]);
    const url = `tls://127.0.0.1:${server.address().port}`;
    const answer = await program(["socket", url, "--server-name", "server.test", "--port", unit.url]);
    expect(JSON.parse(answer.stdout || "null"), answer.stderr).toEqual({ C: "FI", O: "#Müller, CN=x", CN: "SN1" });
  },
);

test("a unit that fails when it is run again is no longer exported, and its capture holds no key", async () => {
  const { unit, ledger, provision, exported } = await station("ec", "rsa2048");
  expect(await provision()).toMatchObject({ status: 0 });
  const again = await provision({ identity: IDENTITY, tests: [{ test: "adc", input: 0, max: 1 }] });
  expect(again.rows()).toMatchObject([
    { outcome: "fail", hasCapture: true, warnings: expect.arrayContaining([expect.stringContaining("a new key")]) },
  ]);
  expect([await exported(), unit.simulator.flash.keys.has(0x8102)]).toEqual([[], false]);
  expect(holdsKey(everythingIn(ledger), storedKeyOf(unit.simulator))).toBe(false);
});

test.each([
  ["server-ca.pem", "pass"],
  ["ca.pem", "fail"],
])("a TLS test against a real server, of a unit that trusts %s, ends as %s", async (file, outcome) => {
  const { provision } = await station("ec", "p256");
  const server = createServer({ cert: tls("server.pem"), key: tls("server.key") }, (socket) =>
    socket.on("error", () => {}),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const connect = {
    test: "connect",
    ssid: "Guest",
    host: "127.0.0.1",
    port: server.address().port,
    tls: true,
    serverName: "server.test",
  };
  const run = await provision({ identity: undefined, certificates: [{ file }], tests: [connect] });
  expect(run.rows()).toMatchObject([{ outcome }]);
});

test.each([
  [{ identity: { ...IDENTITY, subject: { CN: "Sensor" } } }, "no two units"],
  [{ identity: { ...IDENTITY, caKey: "other.key" } }, "holds no private key of a certificate"],
  [{ identity: { ...IDENTITY, ca: "leaf.pem", caKey: "other.key" } }, "may not sign others"],
  [{ identity: IDENTITY, keys: [{ key: 0x8103, text: "a" }] }, "uses user 0x8103 too"],
  [
    {
      identity: { ...IDENTITY, key: "rsa2048" },
      keys: Array.from({ length: 12 }, (_, at) => ({ key: 0x8000 + at, text: "a".repeat(250) })),
    },
    "the store has 4096",
  ],
])("refuses a profile before any unit is touched: case %#", (fields, message) => {
  const [pem, key] = ["pem", "key"].map((end) => readFileSync(`fixtures/identity/ec-ca.${end}`));
  const files = { "ca.pem": pem, "ca.key": key, "other.key": tls("client.key"), "leaf.pem": tls("client.pem") };
  return expect(async () => planWith({ version: 2, ...fields }, { files, secrets: { CA: "test-ca" } })).rejects.toThrow(
    message,
  );
});
