import { once } from "node:events";
import { createServer } from "node:http";
import { Webhook } from "standardwebhooks";
import { expect, onTestFinished, test } from "vitest";
import { sendWebhooks } from "../../src/service/webhook-sender.ts";
import { lineOf, ownMac } from "./stations.ts";

/** Sets the ledger's webhook to a receiver, which verifies each post and hands on its body. */
export async function receiverFor(admin, take) {
  const receiver = createServer().listen(0, "127.0.0.1");
  await once(receiver, "listening");
  onTestFinished(() => receiver.close().closeAllConnections());
  const verifier = new Webhook(
    await admin.call("set-webhook", { url: `http://127.0.0.1:${receiver.address().port}/` }),
  );
  receiver.on("request", async (request, response) => {
    take(verifier.verify(Buffer.concat(await request.toArray()), request.headers));
    response.end();
  });
  return {
    /** Runs so many senders until the backlog is empty. */
    async deliver(database, count) {
      const [stopping, faults] = [new AbortController(), []];
      const senders = Array.from({ length: count }, () =>
        sendWebhooks(database, stopping.signal, (error) => faults.push(error)),
      );
      await expect.poll(async () => (await admin.call("webhook", {})).backlog, { timeout: 20_000 }).toBe(0);
      stopping.abort();
      await Promise.all(senders);
      expect(faults).toEqual([]);
    },
  };
}

export function webhookContract(fresh) {
  test("has two senders post each record once, also one that was made offline", async () => {
    const { admin, database, join } = await lineOf(await fresh(), 20);
    const [made, posted] = [[], []];
    const receiver = await receiverFor(admin, ({ data }) => posted.push(data.id));
    const station = await join("Line 1", 3);
    for (const cable of ["up", "up", "down"]) {
      await station.plug(cable);
      made.push((await station.run({ mac: ownMac(made.length) })).record.id);
    }
    await station.plug();
    await receiver.deliver(database, 2);
    expect(posted.sort()).toEqual(made.sort());
  });
}
