import { serialKey } from "../roster/roster.ts";
import { identityIn } from "./identity.ts";
import type { Claim, LedgerRoster, LedgerRow, Refusal, RowList } from "./ledger.ts";
import { type ClaimTable, firstFree, isFree, macsOf, type RowSource } from "./rules/claim-table.ts";
import type { Draft } from "./store.ts";

export const CLAIMS = "claim/";
/** The serials that a person has released. They lie behind the rosters' cursors, and so are looked at first. */
const RELEASED = "released";
export const CERTIFICATES = "certificate/";

export interface IndexedRoster extends LedgerRoster {
  withSerial(serial: string): LedgerRow | undefined;
  withMac(mac: string): LedgerRow | undefined;
}

/** Its index is made when it is first needed. */
function finder(rows: RowList, keyOf: (row: LedgerRow) => string | null): (key: string) => LedgerRow | undefined {
  let positions: Map<string | null, number> | undefined;
  return (key) => {
    if (!positions) {
      positions = new Map();
      let position = 0;
      for (const row of rows) positions.set(keyOf(row), position++);
    }
    return rows.at(positions.get(key) ?? rows.length);
  };
}

export function indexRoster({ id, name, rows }: LedgerRoster): IndexedRoster {
  const withKey = finder(rows, ({ serial }) => serialKey(serial));
  return {
    id,
    name,
    rows,
    withSerial: (serial) => withKey(serialKey(serial)),
    withMac: finder(rows, ({ mac }) => mac),
  };
}

/** The claims as a store's keys and values. The index entry of a tag or a MAC is never removed. */
export function claimsIn(draft: Draft): ClaimTable {
  return {
    identity: () => identityIn(draft),
    claim: (serial) => draft.get(CLAIMS + serialKey(serial)),
    serialWithTag: (tag) => draft.get(`tag/${tag}`),
    serialWithMac: (mac) => draft.get(`mac/${mac}`),
    serialWithCertificate: (hash) => draft.get(CERTIFICATES + hash),
    async save(claim) {
      const key = serialKey(claim.serial);
      const wasReleased = (await draft.get<Claim>(CLAIMS + key))?.state === "released";
      draft.set(CLAIMS + key, claim);
      if (wasReleased !== (claim.state === "released")) {
        const released = (await draft.get<string[]>(RELEASED)) ?? [];
        draft.set(RELEASED, wasReleased ? released.filter((serial) => serial !== key) : [...released, key]);
      }
      const macs = claim.state === "released" ? [] : macsOf(claim);
      for (const entry of [`tag/${claim.tag}`, ...macs.map((mac) => `mac/${mac}`)])
        if ((await draft.get(entry)) !== claim.serial) draft.set(entry, claim.serial);
      for (const entry of (claim.certificates ?? []).map((hash) => CERTIFICATES + hash)) {
        const owner = await draft.get<string>(entry);
        if (claim.state !== "released" && owner === undefined) draft.set(entry, claim.serial);
        if (claim.state === "released" && owner === claim.serial) draft.set(entry, null);
      }
    },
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
