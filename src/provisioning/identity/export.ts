import { toCsv } from "../../diagnostics/csv.ts";
import type { Ledger, RecordFilter } from "../ledger/ledger.ts";
import { judgedRecords, matcherFor } from "../records/search.ts";

export interface UnitIdentity {
  serial: string;
  mac: string | null;
  /** Its DER in Base64, on one line. */
  certificate: string;
}

/**
 * The certificate that each unit holds whose last attempt passed, if that attempt's record fits the filter. Any later attempt
 * may have replaced its key. A unit that is scrapped, flagged or in conflict is left out.
 */
export async function identitiesIn(ledger: Ledger, filter: RecordFilter): Promise<UnitIdentity[]> {
  const isWanted = matcherFor(filter);
  const passed = (await ledger.claims()).filter(({ state }) => state === "passed");
  const open = new Map(passed.map((claim) => [claim.tag, claim]));
  const found: UnitIdentity[] = [];
  for await (const record of judgedRecords(ledger)) {
    const { unit, station, outcome, identity, hold } = record;
    const claim = open.get(unit.tag ?? "");
    // Stations' clocks differ, so only the claim can say which of them had the unit last.
    if (claim?.station !== station) continue;
    open.delete(claim.tag);
    if (outcome === "pass" && identity && !hold && isWanted(record))
      found.push({ serial: claim.serial, mac: unit.mac, certificate: identity.certificate });
  }
  return found.reverse();
}

export function identitiesCsv(identities: readonly UnitIdentity[], terminal = false): string {
  return toCsv(
    ["serial", "mac", "certificate"],
    identities.map(({ serial, mac, certificate }) => [serial, mac, certificate]),
    { terminal },
  );
}
