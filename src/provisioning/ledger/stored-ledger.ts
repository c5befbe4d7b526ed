import { concat } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { utf8 } from "../../protocol/text.ts";
import type { AttemptRecord } from "../records/record.ts";
import { matcherFor } from "../records/search.ts";
import { serialKey } from "../roster/roster.ts";
import { adoptIdentity, identityIn, newLedgerId } from "./identity.ts";
import { type Claim, isInDoubt, type Ledger, type LedgerRoster, type RecordPage, type Refusal } from "./ledger.ts";
import { jsonOfRows } from "./ledger-roster.ts";
import { certificatesPassed, claimCertificates } from "./rules/certificates.ts";
import { claimRow } from "./rules/claim.ts";
import { confirmRow, endAttempt, noteChange, noteLabel, settleRow } from "./rules/progress.ts";
import { revokeRow } from "./rules/revoke.ts";
import { standalone } from "./standalone.ts";
import { holdsAmong, passedSerials, type Standing } from "./standing.ts";
import { change, Draft, type Store } from "./store.ts";
import { allFactsOf, CERTIFICATES, CLAIMS, claimsIn, FACTS, type StoredFacts } from "./stored-facts.ts";
import { type IndexedRoster, indexRoster, rowsIn } from "./stored-rows.ts";

const ROSTER_VERSION = 1;
export const ROSTERS = "rosters";
const SCAN_SIZE = 500;
export const OPEN = "open/";
const RECORDS_INDEXED = "records-indexed";

export const captureFile = (id: string): string => `captures/${id}.pcapng`;

/** Stores a record in place of its attempt's draft. */
export function keepRecord(draft: Draft, record: AttemptRecord): void {
  draft.set(OPEN + record.id, null);
  draft.record = record;
}

/** False, and nothing is stored, if the attempt has another record, or passes a unit whose row is not confirmed. */
export async function finishAttempt(draft: Draft, record: AttemptRecord, table = claimsIn(draft)): Promise<boolean> {
  const stored = await draft.view.record(record.id);
  if (stored) return JSON.stringify(stored) === JSON.stringify(record);
  if (!(await endAttempt(table, record))) return false;
  keepRecord(draft, record);
  return true;
}

/** Whether an attempt on the unit with this tag has begun, and not finished. */
export async function hasOpenAttempt(store: Store, tag: string): Promise<boolean> {
  return ((await store.list(OPEN)) as AttemptRecord[]).some(({ unit }) => unit.tag === tag);
}

/** Enters the certificates that only records tell of. It is done once for a ledger, and can be broken off. */
async function indexRecordedCertificates(store: Store): Promise<void> {
  if (await change(store, (draft) => draft.get(RECORDS_INDEXED))) return;
  for (let before = Number.MAX_SAFE_INTEGER; ; ) {
    const read = await store.records(before, SCAN_SIZE);
    await change(store, async (draft) => {
      if (read.length === 0) draft.set(RECORDS_INDEXED, true);
      for (const [, record] of read)
        for (const hash of certificatesPassed(record))
          if ((await draft.get(CERTIFICATES + hash)) === undefined) draft.set(CERTIFICATES + hash, record.unit.serial);
    });
    const last = read.at(-1);
    if (!last) return;
    [before] = last;
  }
}

export interface StoredLedger extends Ledger {
  hasRoster(id: string): Promise<boolean>;
  roster(id: string): Promise<IndexedRoster>;
}

/** The ledger of one machine. The rules are the same whatever the store. */
export function storedLedger(store: Store): StoredLedger {
  let loaded: IndexedRoster | undefined;

  async function readRoster(id: string): Promise<LedgerRoster> {
    const bytes = await store.file(`${ROSTERS}/${id}.json`);
    if (!bytes) throw new Failure("failed", "The ledger does not have this roster.", "Start the run again.");
    const { name = id, rows } = JSON.parse(new TextDecoder().decode(bytes));
    return { id, name, rows };
  }

  async function roster(id: string): Promise<IndexedRoster> {
    if (loaded?.id === id) return loaded;
    loaded = indexRoster(await readRoster(id));
    return loaded;
  }

  const hasRoster = async (id: string): Promise<boolean> => (await store.files(ROSTERS)).includes(`${id}.json`);

  async function entries(serials?: readonly string[]): Promise<StoredFacts[]> {
    if (!serials) return (await store.list(FACTS)) as StoredFacts[];
    const keys = [...new Set(serials.map(serialKey))];
    const found = await change(store, (draft) => Promise.all(keys.map((key) => draft.get<StoredFacts>(FACTS + key))));
    return found.filter((entry) => entry !== undefined);
  }

  const standings = async (serials?: readonly string[]): Promise<Standing[]> =>
    (await entries(serials)).flatMap(({ standing }) => standing ?? []);

  async function withHolds(page: RecordPage): Promise<RecordPage> {
    const holds = holdsAmong(page.records, await standings(passedSerials(page.records)));
    return Object.keys(holds).length > 0 ? { ...page, holds } : page;
  }

  return standalone<Omit<StoredLedger, "line" | "own">>({
    hasRoster,
    roster,
    standings,
    async facts(serials) {
      const found = await entries(serials);
      return (await change(store, (draft) => Promise.all(found.map((entry) => allFactsOf(draft, entry))))).flat();
    },
    record: (id) => change(store, (draft) => draft.view.record(id)),
    identity: ({ create = false } = {}) =>
      change(store, async (draft) => {
        if (create && !(await identityIn(draft))) await adoptIdentity(draft, [newLedgerId()]);
        return identityIn(draft);
      }),
    async addRoster({ id, name, rows }) {
      const head = `${JSON.stringify({ version: ROSTER_VERSION, name }).slice(0, -1)},"rows":`;
      if (!(await hasRoster(id)))
        await store.addFile(`${ROSTERS}/${id}.json`, concat([utf8(head), ...jsonOfRows(rows), utf8("}")]));
      loaded = indexRoster({ id, name, rows });
    },
    async *rosters() {
      for (const file of await store.files(ROSTERS))
        if (file.endsWith(".json")) yield readRoster(file.slice(0, -".json".length));
    },
    async claim(request) {
      const indexed = await roster(request.roster);
      return change(store, (draft) => claimRow(claimsIn(draft), rowsIn(draft, indexed), request));
    },
    preview(given, requests) {
      const indexed = indexRoster(given);
      return store.transact(async (view) => {
        const draft = new Draft(view);
        const answers: (Claim | Refusal)[] = [];
        for (const request of requests) answers.push(await claimRow(claimsIn(draft), rowsIn(draft, indexed), request));
        return [answers, { values: [] }];
      });
    },
    async confirm(serial, tag) {
      const isRunning = await hasOpenAttempt(store, tag);
      return change(store, (draft) => confirmRow(claimsIn(draft), { serial, tag }, async () => isRunning));
    },
    async claimCertificates(request) {
      await indexRecordedCertificates(store);
      return change(store, (draft) => claimCertificates(claimsIn(draft), request));
    },
    noteLabel: (note) => change(store, (draft) => noteLabel(claimsIn(draft), note)),
    noteChange: (fact) => change(store, (draft) => noteChange(claimsIn(draft), fact)),
    settle: (settlement) => change(store, (draft) => settleRow(claimsIn(draft), settlement)),
    revoke: (request) => change(store, (draft) => revokeRow(claimsIn(draft), request)),
    async claims({ serial, inDoubt } = {}) {
      const found =
        serial === undefined
          ? ((await store.list(CLAIMS)) as Claim[])
          : [await change(store, (draft) => claimsIn(draft).claim(serial))].filter((claim) => claim !== undefined);
      return inDoubt ? found.filter(isInDoubt) : found;
    },
    begin: (record) =>
      change(store, async (draft) => {
        if (!(await draft.view.record(record.id))) draft.set(OPEN + record.id, record);
      }),
    unfinished: () => store.list(OPEN) as Promise<AttemptRecord[]>,
    async finish(record, capture) {
      if (capture) await store.addFile(captureFile(record.id), capture);
      return change(store, (draft) => finishAttempt(draft, record));
    },
    async records({ before = Number.MAX_SAFE_INTEGER, limit, ...filter }) {
      const matches = matcherFor(filter);
      const records: AttemptRecord[] = [];
      for (let next = before, passedOver = 0; ; ) {
        // One more than the page shows whether another page follows. The rarer a match is, the more are read at once.
        const read = await store.records(next, Math.min(SCAN_SIZE, limit + 1 - records.length + passedOver));
        if (read.length === 0) return withHolds({ records });
        for (const [number, record] of read) {
          if (!matches(record)) passedOver++;
          else if (records.length >= limit) return withHolds({ records, next });
          else records.push(record);
          next = number;
        }
      }
    },
    capture: async (id) => (/^[\w-]+$/.test(id) ? store.file(captureFile(id)) : undefined),
    close: () => store.close(),
  });
}
