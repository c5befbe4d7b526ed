import { indexed, rowWithMac, rowWithSerial } from "../roster/find-rows.ts";
import type { LedgerRoster, LedgerRow, Refusal } from "./ledger.ts";
import { firstFree, isFree, type RowSource } from "./rules/claim-table.ts";
import type { Draft } from "./store.ts";
import { claimsIn, RELEASED } from "./stored-facts.ts";

export interface IndexedRoster extends LedgerRoster {
  withSerial(serial: string): LedgerRow | undefined;
  withMac(mac: string): LedgerRow | undefined;
}

export function indexRoster({ id, name, rows }: LedgerRoster): IndexedRoster {
  const findable = indexed(rows);
  return {
    id,
    name,
    rows,
    withSerial: (serial) => rowWithSerial(findable, serial),
    withMac: (mac) => rowWithMac(findable, mac),
  };
}

async function nextFree(draft: Draft, roster: IndexedRoster): Promise<LedgerRow | Refusal> {
  const { id, rows } = roster;
  const table = claimsIn(draft);
  const released = await firstFree(table, rowsIn(draft, roster), (await draft.get<string[]>(RELEASED)) ?? []);
  if (released) return released;
  const start = (await draft.get<number>(`cursor/${id}`)) ?? 0;
  let cursor = start;
  while (cursor < rows.length && !(await isFree(table, rows.at(cursor) as LedgerRow))) cursor++;
  const row = rows.at(cursor);
  if (row || cursor > start) draft.set(`cursor/${id}`, row ? cursor + 1 : cursor);
  return row ?? { refused: "exhausted" };
}

export function rowsIn(draft: Draft, roster: IndexedRoster): RowSource {
  return {
    withSerial: async (serial) => roster.withSerial(serial),
    withMac: async (mac) => roster.withMac(mac),
    nextFree: () => nextFree(draft, roster),
  };
}
