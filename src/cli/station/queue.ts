import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { Failure, messageOf } from "../../protocol/failure.ts";
import { utf8 } from "../../protocol/text.ts";
import { formatCount } from "../../protocol/units.ts";
import type { Store } from "../../provisioning/ledger/store.ts";
import { type Client, clientOf, readLedgerUrl } from "../../provisioning/ledger-client/client.ts";
import type { ContactStatus } from "../../provisioning/ledger-client/contact.ts";
import { countQueuedRecords } from "../../provisioning/ledger-client/station-copy.ts";
import { openStationLedger, type StationLedger } from "../../provisioning/ledger-client/station-ledger.ts";
import { describeStock } from "../../provisioning/ledger-client/wording.ts";
import { httpPost } from "../../service/http-post.ts";
import { EXIT } from "../exit.ts";
import { print, say } from "../output.ts";
import { writeDurably } from "./durable-file.ts";
import { holdsLedger } from "./folder-store.ts";
import { type AccessOptions, tokenFrom } from "./ledger-access.ts";
import { openStore, using } from "./open-ledger.ts";
import { rosterCaches } from "./roster-cache.ts";

export interface QueueOptions extends AccessOptions {
  queue?: string;
}

const digest = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 8);
const fileName = (text: string): string => `${text.replace(/\W+/g, "-").slice(0, 40)}-${digest(text)}`;

/**
 * One for each ledger and station name, so that a new token finds the queue of the old one. A note for each token leads
 * there in an outage, when the ledger cannot say the name.
 */
async function defaultFolder(client: Client, token: string): Promise<string> {
  const parent = join(homedir(), ".wgm", "queues", fileName(client.url.replace(/^\w+:\/\/|\/$/g, "")));
  const note = join(parent, `token-${digest(token)}`);
  if (existsSync(note)) return join(parent, readFileSync(note, "utf8"));
  const name = fileName((await client.call("hello", {})).name.toLowerCase());
  await writeDurably(note, utf8(name)).catch((error) => {
    throw new Failure("input", `Could not write to ${parent}: ${messageOf(error)}.`, "Give --queue a folder.");
  });
  return join(parent, name);
}

/** Says when the ledger goes and comes back, and each conflict. */
function report({ contact }: StationLedger): void {
  let said: Pick<ContactStatus, "offline" | "refusal" | "conflicts"> = { conflicts: [] };
  function tell(status: ContactStatus): void {
    const { offline, refusal, conflicts } = status;
    if (offline && !said.offline) say(`OFFLINE. ${offline} ${describeStock(status)}`);
    if (said.offline && !offline && !refusal) say("The ledger is back.");
    if (refusal && !said.refusal) say(`${refusal.message} ${refusal.advice ?? ""}`);
    for (const { message } of conflicts.slice(said.conflicts.length)) say(`CONFLICT: ${message}`);
    said = status;
  }
  tell(contact.status);
  contact.changed.add(tell);
}

async function locate(options: QueueOptions): Promise<{ client: Client; queue: string }> {
  const [url, token] = [readLedgerUrl(options.ledger), await tokenFrom(options)];
  const client = clientOf(url, token, httpPost);
  return { client, queue: resolve(options.queue || (await defaultFolder(client, token))) };
}

async function joinWith(client: Client, queue: string, store: Store): Promise<StationLedger> {
  say(`This station's queue is in ${queue}.`);
  const ledger = await openStationLedger(client, store, rosterCaches());
  const { refusal } = ledger.contact.status;
  if (refusal) {
    await ledger.close();
    throw new Failure(refusal.kind, refusal.message, refusal.advice);
  }
  report(ledger);
  return ledger;
}

/** The shared ledger, as a station reaches it through its queue. */
export async function joinLedger(options: QueueOptions): Promise<StationLedger> {
  const { client, queue } = await locate(options);
  return joinWith(client, queue, await openStore(queue, "create"));
}

export async function sendQueue(options: QueueOptions & { giveBack?: boolean }): Promise<void> {
  const { client, queue } = await locate(options);
  // A new one would be empty, and all would seem to have been sent.
  if (!holdsLedger(queue))
    throw new Failure(
      "input",
      `There is no queue in ${queue}.`,
      'Give the --ledger and --queue that "wgm provision" had.',
    );
  const store = await openStore(queue, "write");
  const waiting = await countQueuedRecords(store);
  await using(joinWith(client, queue, store), async (ledger) => {
    if (options.giveBack) await ledger.giveBack();
    const { status } = ledger.contact;
    const { station, offline, refusal, queued, reserved, conflicts } = status;
    const sent = Math.max(0, waiting - queued);
    const result = { station, queue, online: !offline, sent, queued, reserved, conflicts };
    print(options, result, `Records sent: ${formatCount(sent)}. ${describeStock(status)}`);
    if (offline || refusal || conflicts.length > 0) process.exitCode = EXIT.failed;
  });
}
