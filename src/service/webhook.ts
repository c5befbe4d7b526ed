import { randomBytes } from "node:crypto";
import { Failure } from "../protocol/failure.ts";
import type { WebhookFacts } from "../provisioning/ledger-client/answers.ts";
import { one, type Sql } from "./database.ts";

const FORMER_SECRET_HOURS = 24;

const newSecret = (): string => `whsec_${randomBytes(32).toString("base64")}`;

async function resume(sql: Sql): Promise<void> {
  await sql.rows("update wgm.webhook set problem = null, paused_until = null");
  await sql.rows("update wgm.webhook_backlog set due_at = now(), tries = 0 where tries > 0 or due_at > now()");
}

/** A new address keeps the secret and the backlog, so that a receiver can move without losing an event. Gives the secret. */
export async function setWebhook(sql: Sql, typed: string): Promise<string> {
  const url = URL.canParse(typed) ? new URL(typed) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
    throw new Failure("input", "Give an http:// or https:// address, without a name or a password in it.");
  const stored = await one<{ secret: string }>(
    sql,
    `insert into wgm.webhook (url, secret) values ($1, $2)
     on conflict (only_row) do update set url = excluded.url returning secret`,
    [url.href, newSecret()],
  );
  await resume(sql);
  return stored?.secret as string;
}

/** The former secret signs as well for a day, so that the receiver can change over without refusing a post. */
export async function renewWebhookSecret(sql: Sql): Promise<string> {
  const stored = await one<{ secret: string }>(
    sql,
    `update wgm.webhook set former_secret = secret, former_until = now() + interval '${FORMER_SECRET_HOURS} h', secret = $1
     returning secret`,
    [newSecret()],
  );
  if (!stored) throw new Failure("input", "The ledger has no webhook.", "Set its address first.");
  return stored.secret;
}

export async function removeWebhook(sql: Sql): Promise<void> {
  await sql.rows("delete from wgm.webhook");
  await sql.rows("delete from wgm.webhook_backlog");
}

export function webhookFacts(sql: Sql): Promise<WebhookFacts | undefined> {
  return one(
    sql,
    `select url, sent_at as "sentAt", problem, (select count(*)::int from wgm.webhook_backlog) as backlog from wgm.webhook`,
  );
}
