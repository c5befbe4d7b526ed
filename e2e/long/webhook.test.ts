import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { clientOf } from "../../src/provisioning/ledger-client/client.ts";
import { listening, ON_A_FREE_PORT } from "../../test-support/ledger-process.ts";
import { verified } from "../../test-support/service/webhook-signature.ts";
import { recordOf } from "../../test-support/station.ts";
import { spawnWgm, wgm } from "../support/wgm.ts";

test("a receiver gets every record, signed, although it and the ledger are killed", { timeout: 120_000 }, async () => {
  const folder = mkdtempSync(join(tmpdir(), "wgm-"));
  let child = spawnWgm([...ON_A_FREE_PORT, "--data", folder]);
  let ledger = await listening(child);
  const token = ledger.adminToken;
  const webhook = async (...args) =>
    (
      await wgm(["ledger", "webhook", ...args, "--ledger", ledger.url, "--json"], { env: { WGM_TOKEN: token } })
    ).rows()[0];
  const made = [];
  async function addRecord() {
    const record = recordOf(
      { serial: null, tag: null, ownMac: null, givenMac: null },
      { outcome: "error", operator: "Jürgen" },
    );
    await clientOf(ledger.url, token).call("finish", { record });
    return made.push(record.id);
  }
  const taken = new Set();
  let [status, secret] = [200];
  const receiver = createServer(async (request, response) => {
    const { data } = verified(secret, Buffer.concat(await request.toArray()), request.headers);
    if (status === 200) taken.add(data.id);
    response.writeHead(status, { location: "/elsewhere" }).end();
  });
  onTestFinished(async () => {
    receiver.close().closeAllConnections();
    await ledger.stop();
    rmSync(folder, { recursive: true });
  });
  await once(receiver.listen(0, "127.0.0.1"), "listening");
  const { port } = receiver.address();
  const soon = (read) => expect.poll(read, { timeout: 45_000, interval: 300 });

  await addRecord();
  expect(await webhook()).toEqual({ url: null });
  ({ secret } = await webhook(`http://127.0.0.1:${port}/hook`));
  await addRecord();
  await soon(() => [...taken]).toEqual([made[1]]);

  status = 307;
  await addRecord();
  await soon(webhook).toMatchObject({ backlog: 1, problem: expect.stringContaining("307") });
  receiver.close().closeAllConnections();
  await addRecord();
  await soon(webhook).toMatchObject({ backlog: 2, problem: expect.stringContaining("not reached") });
  child.kill("SIGKILL");
  await once(child, "close");

  status = 200;
  await once(receiver.listen(port, "127.0.0.1"), "listening");
  child = spawnWgm([...ON_A_FREE_PORT, "--data", folder]);
  ledger = await listening(child);
  await soon(webhook).toMatchObject({ backlog: 0, problem: null });
  expect([...taken].sort()).toEqual(made.slice(1).sort());
  expect(await webhook()).not.toHaveProperty("secret");
});
