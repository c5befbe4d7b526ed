import { createHmac } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../protocol/failure.ts";
import { type JudgedRecord, withHold } from "../provisioning/records/search.ts";
import { holdsOn } from "./conflicts.ts";
import { type Database, one, storable } from "./database.ts";
import { SECRET_PREFIX } from "./webhook.ts";

const IDLE_MS = 1000;
const ANSWER_MS = 15_000;
/** While one process posts a record, the others leave it alone. If that process dies, the record is due again after this. */
const LEASE_SECONDS = 20;
const LONGEST_WAIT_SECONDS = 300;

interface Due {
  number: number;
  record: JudgedRecord;
  url: string;
  secret: string;
}

function takeDue(database: Database): Promise<Due | undefined> {
  return one(
    database,
    `with taken as (
       update wgm.webhook_backlog set due_at = now() + interval '${LEASE_SECONDS} s' where record = (
         select record from wgm.webhook_backlog where due_at <= now() order by due_at, record limit 1 for update skip locked)
       returning record as number)
     select number::float8, r.record, url, secret from taken join wgm.records r using (number), wgm.webhook`,
  );
}

/** As Standard Webhooks has it. Gives what went wrong, if anything did. */
async function post({ record, url, secret }: Due, stopping: AbortSignal): Promise<string | undefined> {
  const body = JSON.stringify({ type: "attempt.finished", timestamp: record.startedAt, data: record });
  const [id, time] = [`msg_${record.id}`, String(Math.floor(Date.now() / 1000))];
  const key = Buffer.from(secret.slice(SECRET_PREFIX.length), "base64");
  const signature = createHmac("sha256", key).update(`${id}.${time}.${body}`).digest("base64");
  const headers = {
    "content-type": "application/json",
    "webhook-id": id,
    "webhook-timestamp": time,
    "webhook-signature": `v1,${signature}`,
  };
  const ending = new AbortController();
  const timer = setTimeout(() => ending.abort(new Error("it did not answer in time")), ANSWER_MS);
  stopping.addEventListener("abort", () => ending.abort(new Error("the ledger was stopped")), {
    signal: ending.signal,
  });
  try {
    // A redirect would send the record to an address that no admin has chosen.
    const { ok, status } = await fetch(url, {
      method: "POST",
      headers,
      body,
      redirect: "manual",
      signal: ending.signal,
    });
    return ok ? undefined : `The receiver answered with status ${status}.`;
  } catch (error) {
    return `The receiver was not reached: ${messageOf((error as Error).cause ?? error)}.`;
  } finally {
    clearTimeout(timer);
    ending.abort();
  }
}

/** Says whether a record was delivered. One leaves the backlog only after its receiver has taken it. */
async function sendOne(database: Database, stopping: AbortSignal): Promise<boolean> {
  const due = await takeDue(database);
  if (!due) return false;
  const record = withHold(due.record, await holdsOn(database, [due.record]));
  const problem = await post({ ...due, record }, stopping);
  await (problem
    ? database.rows(
        `with noted as (update wgm.webhook set problem = $2)
         update wgm.webhook_backlog set tries = tries + 1,
           due_at = now() + least(power(2, least(tries, 10)), ${LONGEST_WAIT_SECONDS}) * interval '1 s' where record = $1`,
        [due.number, storable(problem)],
      )
    : database.rows(
        "with noted as (update wgm.webhook set problem = null, sent_at = now()) delete from wgm.webhook_backlog where record = $1",
        [due.number],
      ));
  return !problem;
}

/** Posts the backlog until `stopping` aborts. A receiver that is down is tried once a second at most. */
export async function sendWebhooks(
  database: Database,
  stopping: AbortSignal,
  failed: (error: unknown) => void,
): Promise<void> {
  while (!stopping.aborted) {
    const wasSent = await sendOne(database, stopping).catch(failed);
    if (!wasSent) await sleep(IDLE_MS, undefined, { signal: stopping }).catch(() => {});
  }
}
