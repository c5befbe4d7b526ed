import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { migrate } from "../../src/service/migrations.ts";
import { sendNext, sendWebhooks } from "../../src/service/webhook-sender.ts";
import { recordOf } from "../station.ts";
import { lineOf, ownMac } from "./stations.ts";
import { verified } from "./webhook-signature.ts";

/** Sets the ledger's webhook to a receiver, which verifies each post and hands on its body. */
export async function receiverFor(admin, take) {
  const receiver = createServer().listen(0, "127.0.0.1");
  await once(receiver, "listening");
  onTestFinished(() => receiver.close().closeAllConnections());
  const secret = await admin.call("set-webhook", { url: `http://127.0.0.1:${receiver.address().port}/` });
  receiver.on("request", async (request, response) => {
    take(verified(secret, Buffer.concat(await request.toArray()), request.headers));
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

const ADDRESS = { url: "http://receiver.test/" };
const NO_ROW = { serial: null, tag: null, ownMac: null, givenMac: null };

/** Posts all that is due to a receiver that gives these replies. Gives the posts. */
async function postDue(database, reply = () => ({ status: 200 })) {
  const posts = [];
  async function post(_, { headers, body }) {
    posts.push({ id: headers["webhook-id"], headers, body, ...JSON.parse(body) });
    return reply(posts.at(-1));
  }
  while (await sendNext(database, post));
  return posts;
}

/** Makes every wait so much shorter. */
async function letPass(database, seconds) {
  const span = `interval '${seconds} s'`;
  await database.rows(`update wgm.webhook_backlog set due_at = due_at - ${span}`);
  await database.rows(
    `update wgm.webhook set paused_until = paused_until - ${span}, former_until = former_until - ${span}`,
  );
}

const statesIn = (posts, serial) =>
  posts.filter(({ type, data }) => type === "standing.changed" && data.serial === serial).map(({ data }) => data.state);

const scrap = (admin, { serial, tag }) =>
  admin.call("settle", { serial, tag, verdict: "scrap", by: "Ada", at: "2026-01-01" });

export function webhookContract(fresh) {
  test("has two senders post each record once, also one that was made offline", async () => {
    const { admin, database, join } = await lineOf(await fresh(), 20);
    const [made, posted] = [[], []];
    const receiver = await receiverFor(admin, ({ type, data }) => type === "attempt.finished" && posted.push(data.id));
    const station = await join("Line 1", 3);
    for (const cable of ["up", "up", "down"]) {
      await station.plug(cable);
      made.push((await station.run({ mac: ownMac(made.length) })).record.id);
    }
    await station.plug();
    await receiver.deliver(database, 2);
    expect(posted.sort()).toEqual(made.sort());
  });

  test("posts each change of standing in its order, and a refused event delays no other unit", async () => {
    const { admin, database, join } = await lineOf(await fresh(), 9);
    await admin.call("set-webhook", ADDRESS);
    const station = await join("Line 1");
    const first = await station.run({ mac: ownMac(1) });
    await station.run({ mac: ownMac(2) });
    const refused = await postDue(database, ({ data }) => ({
      status: (data.serial ?? data.unit.serial) === "SN1" ? 500 : 204,
    }));
    expect([statesIn(refused, "SN1"), statesIn(refused, "SN2")]).toEqual([["unfinished"], ["unfinished", "may-ship"]]);
    expect(await admin.call("webhook", {})).toMatchObject({ backlog: 3, problem: expect.stringContaining("500") });

    await scrap(admin, first);
    await letPass(database, 1);
    // The receiver will not have the first event, which is out of date by now.
    const again = await postDue(database, ({ data }) => ({ status: data.state === "unfinished" ? 422 : 200 }));
    expect(statesIn(again, "SN1")).toEqual(["unfinished", "may-ship", "scrapped"]);
    expect(again.findLast(({ data }) => data.state).data).toMatchObject({
      formerState: "may-ship",
      hold: "SN1 was scrapped.",
    });
    const ofThePass = [...refused, ...again].filter(({ data }) => data.id === first.record.id);
    expect(ofThePass[1]).toMatchObject({ id: ofThePass[0].id, body: ofThePass[0].body });
    expect(await admin.call("webhook", {})).toMatchObject({ backlog: 0, problem: null });
  });

  test("takes a revocation and a replacement only from an admin, and posts each", async () => {
    const { admin, database, join } = await lineOf(await fresh(), 9);
    await admin.call("set-webhook", ADDRESS);
    const station = await join("Line 1");
    const { serial, tag } = await station.run({ mac: ownMac(1) });
    for (const [kind, reason] of Object.entries({ revoke: "stolen", replace: "found broken" })) {
      const request = { serial, tag, kind, reason, by: "Ada", at: "2026-01-01" };
      await expect(station.ledger.revoke(request)).rejects.toThrow("A station's token may not do this.");
      expect(await admin.call("revoke", request)).toBe(true);
      const takeBack = station.ledger.settle({ serial, tag, verdict: "same-unit", by: "Ada", at: "2026-01-02" });
      await expect(takeBack).rejects.toThrow("only an admin can take that back");
    }
    const events = (await postDue(database)).filter(({ type }) => type === "standing.changed");
    expect(events.slice(2).map(({ data }) => data)).toMatchObject([
      { serial, tag, formerState: "may-ship", state: "revoked", hold: "SN1 was revoked (stolen)." },
      { serial, tag, formerState: "revoked", state: "replaced", hold: expect.stringContaining("found broken") },
    ]);
  });

  test("gives the true record another id than the one that stood in for it", async () => {
    const { admin, database } = await fresh();
    await admin.call("set-webhook", ADDRESS);
    const record = recordOf(NO_ROW, { outcome: "error" });
    const posts = [];
    for (const each of [{ ...record, outcome: "aborted", durationMs: null }, record]) {
      await admin.call("import-facts", { entries: [{ record: each }] });
      posts.push(...(await postDue(database)));
    }
    expect(posts.map(({ data }) => data.outcome)).toEqual(["aborted", "error"]);
    expect(posts[0].id).not.toBe(posts[1].id);
  });

  test("waits as Retry-After says, stops at 410, and keeps its backlog through a change of the secret", async () => {
    const { admin, database } = await fresh();
    const former = await admin.call("set-webhook", ADDRESS);
    const add = () => admin.call("finish", { record: recordOf(NO_ROW, { outcome: "error" }) });
    const countAfter = (seconds, reply) =>
      letPass(database, seconds).then(async () => (await postDue(database, () => reply)).length);
    await add();
    await add();
    expect(await countAfter(0, { status: 429, retryAfter: "600" })).toBe(1);
    expect(await countAfter(500, { status: 200 })).toBe(0);
    expect(await countAfter(100, { status: 503, retryAfter: new Date(Date.now() + 600_000).toUTCString() })).toBe(1);
    expect(await countAfter(500, { status: 200 })).toBe(0);
    expect(await countAfter(100, { status: 410 })).toBe(1);
    expect(await countAfter(9_000_000, { status: 200 })).toBe(0);
    expect(await admin.call("webhook", {})).toMatchObject({ backlog: 2, problem: expect.stringContaining("410") });

    const secrets = [former, await admin.call("renew-webhook-secret", {})];
    await admin.call("set-webhook", ADDRESS);
    const isSignedBy = ({ body, headers }) =>
      Promise.all(
        secrets.map(async (secret) => verified(secret, body, headers)).map((check) => check.then(Boolean, () => false)),
      );
    const posts = await postDue(database);
    expect([posts.length, await isSignedBy(posts[0])]).toEqual([2, [true, true]]);
    await add();
    await letPass(database, 24 * 3600);
    expect(await isSignedBy((await postDue(database))[0])).toEqual([false, true]);
  });

  test("posts the backlog of a schema of version 3 with its holds, and counts its records again", async () => {
    const dump = readFileSync("fixtures/station/service-v3.sql", "utf8");
    const { admin, database } = await fresh(async (database) => {
      await database.transaction((sql) => sql.script(`drop schema if exists wgm cascade; ${dump}`));
      return migrate(database).then(() => database);
    });
    expect(dump).toContain(await admin.call("set-webhook", ADDRESS));
    const posts = (await postDue(database)).map(
      ({ data }) => `${data.unit.serial} ${data.outcome}${data.hold ? ", held" : ""}`,
    );
    expect(posts.sort()).toEqual([
      "SN2 fail",
      "SN2 pass, held",
      "SN3 pass, held",
      "SN4 pass, held",
      "SN5 pass, held",
      "SN6 pass",
      "SN8 pass",
    ]);
    expect((await admin.call("line", {})).line).toMatchObject({ units: 7, passed: 3, firstPassYield: 1 });
  });
}
