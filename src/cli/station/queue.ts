import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { Failure, messageOf } from "../../protocol/failure.ts";
import { utf8 } from "../../protocol/text.ts";
import { type Client, clientOf, readLedgerUrl } from "../../provisioning/shared/client.ts";
import type { ContactStatus } from "../../provisioning/shared/contact.ts";
import { openStationLedger, type StationLedger } from "../../provisioning/shared/station-ledger.ts";
import { describeStock } from "../../provisioning/shared/wording.ts";
import { EXIT } from "../exit.ts";
import { type AccessOptions, tokenFrom } from "../ledger/access.ts";
import { print, say } from "../output.ts";
import { writeDurably } from "./durable-file.ts";
import { openStore, using } from "./open-ledger.ts";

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

/** The shared ledger, as a station reaches it through its queue. */
export async function joinLedger(options: QueueOptions): Promise<StationLedger> {
  const [url, token] = [readLedgerUrl(options.ledger), await tokenFrom(options)];
  const client = clientOf(url, token);
  const store = await openStore(options.queue ?? (await defaultFolder(client, token)), "create");
  const ledger = await openStationLedger(client, store).catch((error) =>
    store.close().then(() => Promise.reject(error)),
  );
  const { refusal } = ledger.contact.status;
  if (refusal) {
    await ledger.close();
    throw new Failure(refusal.kind, refusal.message, refusal.advice);
  }
  report(ledger);
  return ledger;
}

export function sendQueue(options: QueueOptions & { giveBack?: boolean }): Promise<void> {
  return using(joinLedger(options), async (ledger) => {
    if (options.giveBack) await ledger.giveBack();
    const { status } = ledger.contact;
    const { station, offline, queued, reserved, conflicts } = status;
    print(options, { station, online: !offline, queued, reserved, conflicts }, describeStock(status));
    if (offline || conflicts.length > 0) process.exitCode = EXIT.failed;
  });
}
