import { Failure } from "../../protocol/failure.ts";
import { quoted } from "../findings.ts";
import type { LedgerRoster, LedgerRow, LedgerRows } from "../ledger/ledger.ts";
import { asRoster, hashesOfRows } from "../ledger/ledger-roster.ts";
import { type CacheFor, cachedJson, NO_CACHE } from "../roster/cache.ts";
import { cachedRoster } from "../roster/cached-roster.ts";
import type { Roster } from "../roster/roster.ts";
import { batchesOf } from "./batches.ts";
import type { Client } from "./client.ts";
import type { RosterHead } from "./schemas.ts";

export function digestsOf(rows: LedgerRows): Promise<RosterHead["digests"]> {
  const columns = Object.keys(rows.at(0)?.values ?? {});
  return cachedJson(rows.cache ?? NO_CACHE, `digests: ${JSON.stringify(columns)}`, () => {
    const cells = columns.map(
      (name) =>
        ({ values }: LedgerRow) =>
          values[name],
    );
    const [serial = "", mac = "", ...others] = hashesOfRows(rows, [(row) => row.serial, (row) => row.mac, ...cells]);
    return { serial, mac, ...Object.fromEntries(columns.map((name, at) => [name, others[at] as string])) };
  });
}

/** The free columns that the ledger holds of a roster. */
export function columnsOf({ digests }: RosterHead): string[] {
  return Object.keys(digests).filter((name) => name !== "serial" && name !== "mac");
}

/** One that is `staged` does not count until it is placed or published. */
export async function uploadRoster(
  client: Client,
  { id, name, rows }: LedgerRoster,
  staged?: true,
): Promise<RosterHead> {
  const roster = { id, name, size: rows.length, digests: await digestsOf(rows) };
  let from = 0;
  let before: Promise<unknown> | undefined;
  for await (const batch of batchesOf(rows)) {
    // The ledger stores one part while the next is on its way. The last part completes the roster, so it goes alone.
    if (from + batch.length === rows.length) await before;
    const call = client.call("import-rows", { roster, from, rows: batch, staged });
    call.catch(() => {});
    await before;
    before = call;
    from += batch.length;
  }
  await before;
  return roster;
}

export async function downloadRoster(client: Client, { id, name, size }: RosterHead): Promise<LedgerRoster> {
  const rows: LedgerRow[] = [];
  while (rows.length < size) {
    const page = await client.call("rows", { roster: id, from: rows.length });
    if (page.length === 0) throw new Failure("failed", `The ledger has lost rows of ${quoted(name)}.`);
    rows.push(...page);
  }
  return { id, name, rows };
}

/** Imports a roster that belongs to no product. Gives the names of those that it has replaced. */
export async function addPlainRoster(client: Client, roster: LedgerRoster, replaces?: string): Promise<string[]> {
  await uploadRoster(client, roster, true);
  return client.call("place-roster", { roster: roster.id, replaces });
}

/** The one roster that has this name, or whose id starts so. */
export function rosterNamed<Head extends RosterHead>(heads: readonly Head[], typed: string): Head {
  const text = typed.trim();
  const [head, second] = heads.filter(({ id, name }) => name === text || (text.length >= 8 && id.startsWith(text)));
  const choices = heads.map(({ id, name }) => `${quoted(name)} (${id.slice(0, 8)})`).join(", ") || "none";
  if (!head) throw new Failure("input", `No roster ${quoted(text)} is in use.`, `These are: ${choices}.`);
  if (second)
    throw new Failure("input", `Several rosters are named ${quoted(text)}.`, `Give the id of one: ${choices}.`);
  return head;
}

/** A roster's id is a hash of its rows, so the cache of an id never goes out of date. */
export async function rosterOfLedger(
  cacheFor: CacheFor,
  { id, name }: Pick<RosterHead, "id" | "name">,
  read: () => Promise<LedgerRoster>,
): Promise<Roster> {
  return { ...(await cachedRoster(cacheFor("ledger", id), async () => asRoster(await read()))), name };
}

/** The ledger's newest roster, for a station that has no file of its own. */
export async function newestRoster(client: Client, cacheFor: CacheFor = () => NO_CACHE): Promise<Roster> {
  const [head] = await client.call("rosters", {});
  if (!head) throw new Failure("input", "The shared ledger has no roster yet.", "An admin imports one.");
  if (head.product !== undefined)
    throw new Failure("input", "Every roster of the shared ledger belongs to a product.", "Choose the product to run.");
  return rosterOfLedger(cacheFor, head, () => downloadRoster(client, head));
}

/**
 * The id under which the ledger has a station's roster: its newest with the same serials and MACs. The two may have other
 * free columns, but those that both have must agree.
 */
export async function matchRoster(
  shared: readonly RosterHead[],
  { name, rows }: LedgerRoster,
  product?: string,
): Promise<string> {
  const own = await digestsOf(rows);
  const match = shared.find(({ digests }) => digests.serial === own.serial && digests.mac === own.mac);
  if (!match) {
    throw new Failure(
      "input",
      `${product === undefined ? "The shared ledger" : `The product ${quoted(product)}`} has no roster with the serials and MACs of ${quoted(name)}, in their order.`,
      'It may be retired. Use a roster that is in use, or have an admin import this one, under Line or with "wgm ledger roster".',
    );
  }
  const other = columnsOf(match).find((column) => Object.hasOwn(own, column) && own[column] !== match.digests[column]);
  if (other === undefined) return match.id;
  throw new Failure(
    "input",
    `The column ${other} of ${quoted(name)} differs from that of the shared ledger's ${quoted(match.name)}.`,
    "Use the roster that it has, or have an admin import this one.",
  );
}
