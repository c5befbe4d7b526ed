import { once } from "node:events";
import { createServer } from "node:http";
import { Webhook } from "standardwebhooks";
import { expect, onTestFinished, test } from "vitest";
import { sendWebhooks } from "../../src/service/webhook-sender.ts";
import { lineOf, ownMac } from "./stations.ts";

export function webhookContract(fresh) {
  test("has two senders post each record once, also one that was made offline", async () => {
    const { admin, database, faults, join } = await lineOf(await fresh(), 20);
    const receiver = createServer().listen(0, "127.0.0.1");
    await once(receiver, "listening");
    onTestFinished(() => receiver.close().closeAllConnections());
    const verifier = new Webhook(
      await admin.call("set-webhook", { url: `http://127.0.0.1:${receiver.address().port}/` }),
    );
    const [station, made, posted] = [await join("Line 1", 3), [], []];
    for (const cable of ["up", "up", "down"]) {
      await station.plug(cable);
      made.push((await station.run({ mac: ownMac(made.length) })).record.id);
    }
    await station.plug();
    receiver.on("request", async (request, response) => {
      posted.push(verifier.verify(Buffer.concat(await request.toArray()), request.headers).data.id);
      response.end();
    });
    const stopping = new AbortController();
    const senders = [1, 2].map(() => sendWebhooks(database, stopping.signal, (error) => faults.push(error)));
    await expect.poll(async () => (await admin.call("webhook", {})).backlog, { timeout: 20_000 }).toBe(0);
    stopping.abort();
    await Promise.all(senders);
    expect(posted.sort()).toEqual(made.sort());
  });
}
