import { Failure } from "../../protocol/failure.ts";
import { utf8 } from "../../protocol/text.ts";
import type { AttemptRecord } from "../records/record.ts";
import { matcherFor } from "../records/search.ts";
import { CLAIMS, claimRow, confirmRow, type IndexedRoster, indexRoster, passRow, settleRow } from "./claim-rules.ts";
import type { Claim, Ledger, Refusal } from "./ledger.ts";
import { Draft, type Store } from "./store.ts";

const ROSTER_VERSION = 1;
const OPEN = "open/";
const SCAN_SIZE = 500;

const rosterFile = (id: string): string => `rosters/${id}.json`;
const captureFile = (id: string): string => `captures/${id}.pcapng`;

/** The ledger of one machine. The rules are the same whatever the store. */
export function storedLedger(store: Store): Ledger {
  let loaded: { id: string; roster: IndexedRoster } | undefined;

  function change<Result>(work: (draft: Draft) => Promise<Result>): Promise<Result> {
    return store.transact(async (view) => {
      const draft = new Draft(view);
      return [await work(draft), draft.changes];
    });
  }

  async function rosterWith(id: string): Promise<IndexedRoster> {
    if (loaded?.id === id) return loaded.roster;
    const bytes = await store.file(rosterFile(id));
    if (!bytes) throw new Failure("failed", "The ledger does not have this roster.", "Start the run again.");
    loaded = { id, roster: indexRoster(JSON.parse(new TextDecoder().decode(bytes)).rows) };
    return loaded.roster;
  }

  return {
    async addRoster({ id, rows }) {
      await store.addFile(rosterFile(id), utf8(JSON.stringify({ version: ROSTER_VERSION, rows })));
      loaded = { id, roster: indexRoster(rows) };
    },
    async claim(request) {
      const roster = await rosterWith(request.roster);
      return change((draft) => claimRow(draft, roster, request));
    },
    preview({ rows }, requests) {
      const roster = indexRoster(rows);
      return store.transact(async (view) => {
        const draft = new Draft(view);
        const answers: (Claim | Refusal)[] = [];
        for (const request of requests) answers.push(await claimRow(draft, roster, request));
        return [answers, { values: [] }];
      });
    },
    confirm: (serial, tag) => change((draft) => confirmRow(draft, serial, tag)),
    settle: (settlement) => change((draft) => settleRow(draft, settlement)),
    claims: () => store.list(CLAIMS) as Promise<Claim[]>,
    begin: (record) =>
      change(async (draft) => {
        if (!(await draft.view.record(record.id))) draft.set(OPEN + record.id, record);
      }),
    unfinished: () => store.list(OPEN) as Promise<AttemptRecord[]>,
    async finish(record, capture) {
      if (capture) await store.addFile(captureFile(record.id), capture);
      return change(async (draft) => {
        const stored = await draft.view.record(record.id);
        if (stored) return JSON.stringify(stored) === JSON.stringify(record);
        if (record.outcome === "pass" && !(await passRow(draft, record.unit.serial, record.unit.tag))) return false;
        draft.set(OPEN + record.id, null);
        draft.record = record;
        return true;
      });
    },
    async records({ before = Number.MAX_SAFE_INTEGER, limit, ...filter }) {
      const matches = matcherFor(filter);
      const records: AttemptRecord[] = [];
      for (let next = before; ; ) {
        const read = await store.records(next, SCAN_SIZE);
        if (read.length === 0) return { records };
        for (const [number, record] of read) {
          if (matches(record) && records.length >= limit) return { records, next };
          if (matches(record)) records.push(record);
          next = number;
        }
      }
    },
    capture: async (id) => (/^[\w-]+$/.test(id) ? store.file(captureFile(id)) : undefined),
    close: () => store.close(),
  };
}
