import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { Webhook } from "standardwebhooks";
import { messageOf } from "../protocol/failure.ts";
import { type Post, type Reply, within } from "../provisioning/ledger-client/post.ts";
import type { Database } from "./database.ts";
import { httpPost } from "./http-post.ts";
import { type Due, noteSetback, noteTaken, type Setback, takeDue } from "./webhook-backlog.ts";

const IDLE_MS = 1000;
const ANSWER_MS = 15_000;
const LONGEST_PAUSE_SECONDS = 3600;
const GONE = 410;
/** These speak of the receiver, and not of the event that was posted. */
const UNAVAILABLE = [408, 429, 502, 503, 504];
/** The receiver has read this very event, and will not have it. */
const REJECTED = [400, 409, 413, 422];

/** As Standard Webhooks has it, with a signature for each secret. */
function headersOf({ id, body, secrets }: Due): Record<string, string> {
  const now = new Date();
  const signatures = secrets.map((secret) => new Webhook(secret).sign(id, now, body));
  return {
    "content-type": "application/json",
    "webhook-id": id,
    "webhook-timestamp": String(Math.floor(now.getTime() / 1000)),
    "webhook-signature": signatures.join(" "),
  };
}

/** The header holds a number of seconds, or a date. */
function secondsIn(retryAfter = ""): number | undefined {
  const seconds = /^\d+$/.test(retryAfter) ? Number(retryAfter) : (Date.parse(retryAfter) - Date.now()) / 1000;
  return seconds > 0 ? Math.min(Math.ceil(seconds), LONGEST_PAUSE_SECONDS) : undefined;
}

function setbackIn({ status, retryAfter }: Reply): Setback | undefined {
  if (status >= 200 && status < 300) return undefined;
  const problem = `The receiver answered with status ${status}.`;
  if (status === GONE)
    return { problem: `${problem} Nothing is posted until an admin sets an address again.`, pauseSeconds: "for good" };
  const seconds = secondsIn(retryAfter);
  if (seconds) return { problem: `${problem} The ledger waits for ${seconds} s.`, pauseSeconds: seconds };
  return { problem, pauseSeconds: UNAVAILABLE.includes(status) ? 1 : 0, isRejected: REJECTED.includes(status) };
}

/** Posts the event that is due, and says whether there was one. It leaves the backlog only after its receiver has taken it. */
export async function sendNext(database: Database, post: Post, stopping?: AbortSignal): Promise<boolean> {
  const due = await takeDue(database);
  if (!due) return false;
  const posting = { headers: headersOf(due), body: due.body, skipsText: true };
  const setback = await within(ANSWER_MS, (signal) => post(due.url, { ...posting, signal }), stopping).then(
    setbackIn,
    (error): Setback => ({
      problem: `The receiver was not reached: ${messageOf(error) || error.code}.`,
      pauseSeconds: 1,
    }),
  );
  await (setback ? noteSetback(database, due, setback) : noteTaken(database, due));
  return true;
}

/** Posts the backlog until `stopping` aborts. A receiver that is down is tried once a second at most. */
export async function sendWebhooks(
  database: Database,
  stopping: AbortSignal,
  failed: (error: unknown) => void,
): Promise<void> {
  while (!stopping.aborted) {
    const wasDue = await sendNext(database, httpPost, stopping).catch(failed);
    await (wasDue ? nextTurn() : sleep(IDLE_MS, undefined, { signal: stopping }).catch(() => {}));
  }
}
