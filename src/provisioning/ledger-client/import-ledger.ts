import { EarlierLedger } from "../ledger/earlier-ledger.ts";
import type { LedgerRoster } from "../ledger/ledger.ts";
import type { Conflict } from "./answers.ts";
import { batchesOf } from "./batches.ts";
import type { Client } from "./client.ts";
import { isEntry, type LedgerPart } from "./ledger-file.ts";
import { uploadRoster } from "./rosters.ts";
import type { Entry, Heard, LineSetup } from "./schemas.ts";

type Read = () => AsyncIterable<LedgerPart>;

export interface Imported {
  rosters: number;
  claims: number;
  records: number;
  conflicts: Conflict[];
  /** What is left to do after a restore. It is left out if there is nothing. */
  notes?: string[];
}

/** What the first reading of a ledger has shown. */
interface Survey extends Omit<Imported, "conflicts"> {
  ledgers: string[];
  earlier: EarlierLedger;
  /** Only a shared ledger has products and flags, and it has checked all of its passes. */
  isShared: boolean;
  line?: LineSetup;
  heard?: Heard;
}

async function survey(read: Read): Promise<Survey> {
  const earlier = new EarlierLedger();
  const found: Survey = { rosters: 0, claims: 0, records: 0, ledgers: [], earlier, isShared: false };
  const withFacts: string[] = [];
  for await (const part of read()) {
    if ("ledgers" in part) found.ledgers.push(...part.ledgers);
    else if ("roster" in part) found.rosters++;
    else if ("line" in part) found.line = part.line;
    else if ("heard" in part) found.heard = part.heard;
    else if ("flag" in part) earlier.addFlag(part.flag);
    found.isShared ||= "flag" in part || "product" in part;
    if (!isEntry(part)) continue;
    if (part.facts?.[0]) withFacts.push(part.facts[0].serial);
    if (part.claim) earlier.addClaim(part.claim);
    if (part.record) earlier.addRecord(part.record);
    found.claims += Number(part.claim !== undefined);
    found.records += Number(part.record !== undefined);
  }
  for (const serial of withFacts) earlier.drop(serial);
  return found;
}

/** The rosters come first, so the many records behind the last need not be read again. */
async function* rostersOf(read: Read, count: number): AsyncGenerator<LedgerRoster> {
  let left = count;
  if (left === 0) return;
  for await (const part of read()) {
    if (!("roster" in part)) continue;
    yield part.roster;
    if (--left === 0) return;
  }
}

/** Stations without a file take the newest roster, so that one stays the newest. */
async function addRosters(client: Client, rosters: AsyncIterable<LedgerRoster>): Promise<void> {
  const known = await client.call("rosters", { all: true });
  const { retired } = await client.call("products", {});
  const newest = known.find(({ retiredBy }) => retiredBy === undefined);
  for await (const added of rosters) {
    if ([...known, ...retired].some(({ id }) => id === added.id)) continue;
    await uploadRoster(client, added, true);
    await client.call("place-roster", { roster: added.id, product: added.product, retiredBy: added.retiredBy });
    if (!newest) continue;
    const { id, name, size, digests } = newest;
    await client.call("import-rows", { roster: { id, name, size, digests }, from: size, rows: [] });
  }
}

/** Sends the products as it comes by them, and gives the facts. */
async function* factsOf(client: Client, read: Read, { earlier, isShared, heard }: Survey): AsyncGenerator<Entry> {
  for await (const part of read()) {
    if (isEntry(part) && part.facts) yield { facts: part.facts };
    else if ("files" in part) await client.call("import-files", part);
    else if ("product" in part) await client.call(heard ? "import-heard-product" : "import-product", part);
  }
  if (heard) await client.call("import-heard", { products: heard.products, retired: heard.retired });
  for (const facts of earlier.facts(isShared ? () => true : undefined)) yield { facts };
}

async function* recordsOf(read: Read): AsyncGenerator<Entry> {
  for await (const part of read())
    if (isEntry(part) && part.record) yield { record: part.record, capture: part.capture };
}

export function describeAwaited(stations: readonly string[]): string {
  return `The ledger was restored, and gives out no serial until these stations have reported: ${stations.join(", ")}. Each does so when it next calls, with a token of its name. "wgm ledger release" writes off a lost station.`;
}

async function notesOn(client: Client, { line }: Survey): Promise<string[]> {
  const { awaited, hasWebhook } = await client.call("line-setup", {});
  const notes: string[] = [];
  if (awaited.length > 0) notes.push(describeAwaited(awaited));
  if (line?.hasWebhook && !hasWebhook)
    notes.push(
      'The saved ledger had a webhook, and a ledger file holds neither its address nor its secret. Set it again with "wgm ledger webhook" before the stations report.',
    );
  return notes;
}

/**
 * Adds a whole ledger to the shared one. It is read through first, so that nothing of a damaged file is sent, and then
 * `checked` is called. What the shared ledger has already stays, so an import that broke off is simply made again.
 */
export async function importLedger(client: Client, read: Read, checked?: () => Promise<void>): Promise<Imported> {
  await client.call("import-facts", { entries: [] });
  const found = await survey(read);
  const { ledgers, line, heard, rosters, claims, records } = found;
  await checked?.();
  if (line) await client.call("begin-restore", { ledgers, stations: line.stations });
  const conflicts = new Map<string, Conflict>();
  // The facts come before the records, so that no pass is ever seen without its hold.
  for (const entries of [factsOf(client, read, found), recordsOf(read)])
    for await (const batch of batchesOf(entries))
      for (const conflict of await client.call("import-facts", { entries: batch }))
        conflicts.set(conflict.message, conflict);
  // Last, so that no station can start on a ledger or a roster whose claims are still on their way.
  if (ledgers.length > 0) await client.call("import-facts", { entries: [], ledgers });
  await addRosters(client, rostersOf(read, rosters));
  if (line) await client.call("end-restore", {});
  if (heard) await client.call("report", { station: heard.station, holder: heard.holder, reserved: heard.reserved });
  const notes = await notesOn(client, found);
  return { rosters, claims, records, conflicts: [...conflicts.values()], ...(notes.length > 0 && { notes }) };
}

export function describeImport({ rosters, claims, records, notes = [] }: Imported): string {
  return [`Imported. Rosters: ${rosters}. Claims: ${claims}. Records: ${records}.`, ...notes].join(" ");
}
