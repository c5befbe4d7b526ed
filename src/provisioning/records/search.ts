import { formatMac, parseMac } from "../../protocol/address.ts";
import type { Ledger, RecordFilter } from "../ledger/ledger.ts";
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

/** Every record that matches, newest first, a page at a time. */
export async function* allRecords(ledger: Ledger, filter: RecordFilter = {}): AsyncGenerator<AttemptRecord> {
  let before: number | undefined;
  do {
    const page = await ledger.records({ ...filter, before, limit: PAGE_SIZE });
    yield* page.records;
    before = page.next;
  } while (before !== undefined);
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
