import { fromBase64, toBase64 } from "../../protocol/bytes.ts";
import type { Fact } from "../ledger/facts.ts";
import type { Claim, Ledger, LedgerRoster } from "../ledger/ledger.ts";
import { standalone } from "../ledger/standalone.ts";
import type { Standing } from "../ledger/standing.ts";
import { SERIALS_A_CALL } from "./calls.ts";
import type { Client } from "./client.ts";
import { downloadRoster, matchRoster } from "./rosters.ts";
import * as schema from "./schemas.ts";

type Page = { serials?: string[]; after?: string };

/** Asks for these serials a few at a time, or else for every page. */
async function* pagesOf<Answer extends { next?: string }>(
  serials: readonly string[] | undefined,
  ask: (page: Page) => Promise<Answer>,
): AsyncGenerator<Answer> {
  if (serials) {
    const wanted = [...new Set(serials)];
    for (let from = 0; from < wanted.length; from += SERIALS_A_CALL)
      yield ask({ serials: wanted.slice(from, from + SERIALS_A_CALL) });
    return;
  }
  let after: string | undefined;
  do {
    const answer = await ask({ after });
    yield answer;
    after = answer.next;
  } while (after !== undefined);
}

/** With `around`, also the facts of the serials that share something with these. */
export async function* factPages(client: Client, serials?: readonly string[], around?: true): AsyncGenerator<Fact[]> {
  for await (const { facts } of pagesOf(serials, (page) => client.call("facts", { ...page, around }))) yield facts;
}

/**
 * A shared ledger as it is reached over HTTP, with no help in an outage. A roster must have been imported before it is
 * added here. The holder, if there is one, may draw on the rows that are reserved for it.
 */
export function remoteLedger(client: Client, holder?: string): Ledger {
  const sharedIds = new Map<string, string>();
  /** The id of the attempt that has begun with each tag. */
  const running = new Map<string | null, string>();
  const sharedId = async (roster: LedgerRoster): Promise<string> =>
    matchRoster(await client.call("rosters", {}), roster);

  return standalone({
    identity: () => client.call("identity", {}),
    addRoster: async (roster) => void sharedIds.set(roster.id, await sharedId(roster)),
    async *rosters() {
      for (const head of (await client.call("rosters", { all: true })).reverse()) {
        const { product, retiredBy } = head;
        yield { ...(await downloadRoster(client, head)), ...(product && { product }), ...(retiredBy && { retiredBy }) };
      }
    },
    claim: (request) =>
      client.call("claim", {
        request: { ...request, roster: sharedIds.get(request.roster) ?? request.roster },
        holder,
      }),
    async preview(own, requests) {
      const roster = await sharedId(own);
      return client.call("preview", { requests: requests.map((request) => ({ ...request, roster })), holder });
    },
    confirm: (serial, tag) => client.call("confirm", { serial, tag, attempt: running.get(tag) }),
    claimCertificates: async (request) => (await client.call("claim-certificates", request)) ?? undefined,
    noteLabel: (note) => client.call("note-label", note),
    noteChange: (fact) => client.call("note-change", fact),
    settle: (settlement) => client.call("settle", settlement),
    revoke: (request) => client.call("revoke", request),
    async claims(filter) {
      const all: Claim[] = [];
      let after: string | undefined;
      do {
        const { claims, next } = await client.call("claims", { ...filter, after });
        all.push(...claims);
        after = next;
      } while (after !== undefined);
      return all;
    },
    async standings(serials) {
      const all: Standing[] = [];
      for await (const page of pagesOf(serials, (each) => client.call("standings", each))) all.push(...page.standings);
      return all;
    },
    async facts(serials) {
      const pages: Fact[][] = [];
      for await (const page of factPages(client, serials)) pages.push(page);
      return pages.flat();
    },
    async begin(draft) {
      await client.call("begin", { draft });
      running.set(draft.unit.tag, draft.id);
    },
    unfinished: () => client.call("unfinished", {}),
    finish(record, capture) {
      if (running.get(record.unit.tag) === record.id) running.delete(record.unit.tag);
      return client.call("finish", { record, capture: capture && toBase64(capture) });
    },
    record: async (id) => (schema.id.safeParse(id).success && (await client.call("record", { id }))) || undefined,
    records: (query) => client.call("records", query),
    async capture(id) {
      const text = schema.id.safeParse(id).success ? await client.call("capture", { id }) : null;
      return text === null ? undefined : fromBase64(text);
    },
    close: async () => {},
  });
}
