import type { Conflict } from "./answers.ts";
import { batchesOf } from "./batches.ts";
import type { Client } from "./client.ts";
import type { LedgerPart } from "./ledger-file.ts";
import { uploadRoster } from "./rosters.ts";
import type { Fact } from "./schemas.ts";

export interface Imported {
  rosters: number;
  claims: number;
  records: number;
  conflicts: Conflict[];
}

/**
 * Adds a whole ledger to the shared one. It is read twice, so that nothing of a damaged file is sent. What the shared
 * ledger has already stays, so an import that broke off is simply made again.
 */
export async function importLedger(client: Client, read: () => AsyncIterable<LedgerPart>): Promise<Imported> {
  const imported: Imported = { rosters: 0, claims: 0, records: 0, conflicts: [] };
  await client.call("import-facts", { facts: [] });
  for await (const part of read()) {
    if ("roster" in part) imported.rosters++;
    else imported[part.claim ? "claims" : "records"]++;
  }
  async function* facts(): AsyncGenerator<Fact> {
    for await (const part of read()) if (!("roster" in part)) yield part;
  }
  for await (const batch of batchesOf(facts()))
    imported.conflicts.push(...(await client.call("import-facts", { facts: batch })));
  // Last, so that no station can start on a roster whose claims are still on their way.
  const known = new Set((await client.call("rosters", {})).map(({ id }) => id));
  for await (const part of read()) {
    if (!("roster" in part)) break;
    if (!known.has(part.roster.id)) await uploadRoster(client, part.roster);
  }
  return imported;
}

export function describeImport({ rosters, claims, records }: Imported): string {
  return `Imported. Rosters: ${rosters}. Claims: ${claims}. Records: ${records}.`;
}
