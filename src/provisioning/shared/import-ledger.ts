import type { LedgerRoster } from "../ledger/ledger.ts";
import type { Conflict } from "./answers.ts";
import { batchesOf } from "./batches.ts";
import type { Client } from "./client.ts";
import { isFact, type LedgerPart } from "./ledger-file.ts";
import { uploadRoster } from "./rosters.ts";
import type { Fact } from "./schemas.ts";

export interface Imported {
  rosters: number;
  claims: number;
  records: number;
  conflicts: Conflict[];
}

/** The rosters come first, so the many records behind the last need not be read again. */
async function* rostersOf(read: () => AsyncIterable<LedgerPart>, count: number): AsyncGenerator<LedgerRoster> {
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
  const newest = known.find(({ retiredBy }) => retiredBy === undefined);
  for await (const added of rosters) {
    if (known.some(({ id }) => id === added.id)) continue;
    await uploadRoster(client, added, true);
    await client.call("place-roster", { roster: added.id, product: added.product, retiredBy: added.retiredBy });
    if (!newest) continue;
    const { id, name, size, digests } = newest;
    await client.call("import-rows", { roster: { id, name, size, digests }, from: size, rows: [] });
  }
}

/**
 * Adds a whole ledger to the shared one. It is read twice, so that nothing of a damaged file is sent. What the shared
 * ledger has already stays, so an import that broke off is simply made again.
 */
export async function importLedger(client: Client, read: () => AsyncIterable<LedgerPart>): Promise<Imported> {
  const imported: Imported = { rosters: 0, claims: 0, records: 0, conflicts: [] };
  await client.call("import-facts", { facts: [] });
  const ledgers: string[] = [];
  for await (const part of read()) {
    if ("ledgers" in part) ledgers.push(...part.ledgers);
    else if ("roster" in part) imported.rosters++;
    else if (isFact(part)) {
      if (part.claim) imported.claims++;
      if (part.record) imported.records++;
    }
  }
  async function* facts(): AsyncGenerator<Fact> {
    for await (const part of read()) {
      if (isFact(part)) yield part;
      else if ("files" in part) await client.call("import-files", part);
      else if ("product" in part) await client.call("import-product", part);
      else if ("flag" in part) await client.call("import-facts", { facts: [], flags: [part.flag] });
    }
  }
  for await (const batch of batchesOf(facts()))
    imported.conflicts.push(...(await client.call("import-facts", { facts: batch })));
  // Last, so that no station can start on a ledger or a roster whose claims are still on their way.
  if (ledgers.length > 0) await client.call("import-facts", { facts: [], ledgers });
  await addRosters(client, rostersOf(read, imported.rosters));
  return imported;
}

export function describeImport({ rosters, claims, records }: Imported): string {
  return `Imported. Rosters: ${rosters}. Claims: ${claims}. Records: ${records}.`;
}
