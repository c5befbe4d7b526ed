import { formatMac, parseMac } from "../../protocol/address.ts";
import type { Ledger, RecordFilter, RecordPage } from "../ledger/ledger.ts";
import type { AttemptRecord, Outcome } from "./record.ts";

const PAGE_SIZE = 1000;

/** What a search looks through. */
export function searchTextOf({
  id,
  unit,
  station,
  operator,
  port,
  profile,
  startedAt,
  failure,
}: AttemptRecord): string {
  const facts = [id, unit.serial, unit.mac, unit.foundMac, station, operator, port, profile.name, profile.hash];
  return [...facts, startedAt, failure?.step, failure?.message, ...Object.values(unit.values)].join("\n").toLowerCase();
}

/** What a search looks for: the text in any case, and a MAC however it is spelt. */
export function spellingsOf(text: string): [typed: string, asMac: string] {
  const [typed, mac] = [text.trim().toLowerCase(), parseMac(text)];
  return [typed, mac ? formatMac(mac) : typed];
}

export function matcherFor({ text = "", outcome }: RecordFilter): (record: AttemptRecord) => boolean {
  const wanted = spellingsOf(text);
  return (record) => {
    if (outcome && record.outcome !== outcome) return false;
    const all = searchTextOf(record);
    return wanted.some((each) => all.includes(each));
  };
}

/** A record as people and other systems get it. `hold` is not stored: it says why its unit must not be shipped now. */
export type JudgedRecord = AttemptRecord & { hold?: string };

export function withHold(record: AttemptRecord, holds: RecordPage["holds"] = {}): JudgedRecord {
  return Object.hasOwn(holds, record.id) ? { ...record, hold: holds[record.id] } : record;
}

export function judgedIn({ records, holds }: RecordPage): JudgedRecord[] {
  return records.map((record) => withHold(record, holds));
}

async function* allPages(ledger: Ledger, filter: RecordFilter): AsyncGenerator<RecordPage> {
  let before: number | undefined;
  do {
    const page = await ledger.records({ ...filter, before, limit: PAGE_SIZE });
    yield page;
    before = page.next;
  } while (before !== undefined);
}

/** Every record that matches, as it is stored, newest first. */
export async function* allRecords(ledger: Ledger, filter: RecordFilter = {}): AsyncGenerator<AttemptRecord> {
  for await (const page of allPages(ledger, filter)) yield* page.records;
}

export async function* judgedRecords(ledger: Ledger, filter: RecordFilter = {}): AsyncGenerator<JudgedRecord> {
  for await (const page of allPages(ledger, filter)) yield* judgedIn(page);
}

export interface FailureCount {
  step: string;
  outcome: Outcome;
  count: number;
  /** The newest one's message. */
  example: string;
}

export interface Summary {
  attempts: number;
  passes: number;
  /** Commonest first. */
  failures: FailureCount[];
}

export async function summarize(records: AsyncIterable<AttemptRecord>): Promise<Summary> {
  const counts = new Map<string, FailureCount>();
  let [attempts, passes] = [0, 0];
  for await (const { outcome, failure } of records) {
    attempts++;
    if (outcome === "pass") passes++;
    if (!failure) continue;
    const key = `${outcome} ${failure.step}`;
    const entry = counts.get(key) ?? { step: failure.step, outcome, count: 0, example: failure.message };
    entry.count++;
    counts.set(key, entry);
  }
  return { attempts, passes, failures: [...counts.values()].sort((a, b) => b.count - a.count) };
}
