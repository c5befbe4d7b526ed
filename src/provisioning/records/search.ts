import { formatMac, parseMac } from "../../protocol/address.ts";
import type { Ledger, RecordFilter, RecordPage } from "../ledger/ledger.ts";
import { serialKey } from "../roster/roster.ts";
import type { AttemptRecord } from "./record.ts";

/** The records of a larger page would outlive the young part of the heap, which makes reading them slow. */
const PAGE_SIZE = 200;
/** So many records are not worth a search through all the pages. */
const FEW_PASSES = 20;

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

/** The span of a month, a day, an hour, a minute or a second, in local time. Undefined if the text names none. */
function periodIn(text: string): Pick<RecordFilter, "since" | "until"> | undefined {
  if (!/^[1-8]\d{3}-\d\d(-\d\d([T ]\d\d(:\d\d){0,2})?)?$/i.test(text)) return undefined;
  const parts = text.split(/\D/).map(Number);
  const timeOf = ([year = 0, month = 1, day = 1, ...clock]: number[]): Date => new Date(year, month - 1, day, ...clock);
  const since = timeOf(parts);
  // A day that the month lacks would count on into the next.
  if (since.getMonth() + 1 !== parts[1] || since.getDate() !== (parts[2] ?? 1)) return undefined;
  const until = timeOf(parts.with(-1, (parts.at(-1) as number) + 1));
  return { since: since.toISOString(), until: until.toISOString() };
}

/** What a person means by a search. A whole serial finds only that serial, and a date is one in their own time zone. */
export async function readSearch<Filter extends RecordFilter>(ledger: Ledger, filter: Filter): Promise<Filter> {
  const text = filter.text?.trim();
  if (!text) return filter;
  const [claim] = await ledger.claims({ serial: text });
  const meant = claim ? { serial: claim.serial } : periodIn(text);
  return meant ? { ...filter, text: undefined, ...meant } : filter;
}

export function matcherFor({
  text = "",
  outcome,
  serial,
  since,
  until,
}: RecordFilter): (record: AttemptRecord) => boolean {
  const wanted = spellingsOf(text);
  return (record) => {
    if (outcome && record.outcome !== outcome) return false;
    if (serial !== undefined && serialKey(record.unit.serial ?? "") !== serialKey(serial)) return false;
    if (since !== undefined && Date.parse(record.startedAt) < Date.parse(since)) return false;
    if (until !== undefined && Date.parse(record.startedAt) >= Date.parse(until)) return false;
    if (wanted[0] === "") return true;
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
  const meant = await readSearch(ledger, filter);
  let before: number | undefined;
  do {
    const page = await ledger.records({ ...meant, before, limit: PAGE_SIZE });
    yield page;
    before = page.next;
  } while (before !== undefined);
}

/** Every record that matches, as it is stored, newest first. */
export async function* allRecords(ledger: Ledger, filter: RecordFilter = {}): AsyncGenerator<AttemptRecord> {
  for await (const page of allPages(ledger, filter)) yield* page.records;
}

/** What `read` makes of each of these passes, by its id. Many are read a page at a time, which is far faster than asking for each. */
export async function readPasses<Result>(
  ledger: Ledger,
  ids: readonly string[],
  read: (pass: AttemptRecord) => Result | Promise<Result>,
): Promise<Map<string, Result>> {
  const lacking = new Set(ids);
  const results = new Map<string, Result>();
  for await (const pass of lacking.size > FEW_PASSES ? allRecords(ledger, { outcome: "pass" }) : []) {
    if (lacking.delete(pass.id)) results.set(pass.id, await read(pass));
    if (lacking.size <= FEW_PASSES) break;
  }
  for (const id of lacking) {
    const pass = await ledger.record(id);
    if (pass) results.set(id, await read(pass));
  }
  return results;
}

export async function* judgedRecords(ledger: Ledger, filter: RecordFilter = {}): AsyncGenerator<JudgedRecord> {
  for await (const page of allPages(ledger, filter)) yield* judgedIn(page);
}
