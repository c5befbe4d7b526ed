import type { Basis } from "../provisioning/ledger/facts.ts";
import { approvalOf, type Fact, type FactOf, isPass, ofKind } from "../provisioning/ledger/facts.ts";
import { whyNotApproved } from "../provisioning/ledger-client/catalogue.ts";
import { serialKey } from "../provisioning/roster/roster.ts";
import { newestProducts } from "./catalogue.ts";
import type { Sql } from "./database.ts";

interface Listing {
  id: string;
  name: string;
  product: string | null;
  isRetired: boolean;
}

/**
 * A product owns its serials, so another roster that lists one of them is no way around its profile. A pass from a ledger
 * of a station's own names no roster and no version. It counts as made with those that have its serial.
 */
export async function whyNotApprovedFor(sql: Sql, basis: Basis, serial: string): Promise<string | undefined> {
  const listings = await sql.rows<Listing>(
    `select id, name, product, retired_by is not null as "isRetired" from wgm.rosters o
     where id = $2 and retired_by is not null
       or imported_at is not null and (select true from wgm.roster_rows where roster = o.number and key = $1)
     order by retired_by is not null, product is null`,
    [serialKey(serial), basis.roster ?? null],
  );
  const used = basis.roster === undefined ? listings[0] : listings.find(({ id }) => id === basis.roster);
  const owner = listings.find(({ product, isRetired }) => product !== null && !isRetired);
  const [product] = owner?.product ? await newestProducts(sql, owner.product) : [];
  const approved = product && { product: product.name, version: product.version };
  return whyNotApproved(basis.roster === undefined ? { ...basis, approval: approved } : basis, {
    retired: used?.isRetired ? used.name : undefined,
    product,
    isFromOtherRoster: owner && owner !== used,
  });
}

/** The passes among a serial's facts that no ledger has held against what is approved. */
export function uncheckedPasses(facts: readonly Fact[]): FactOf<"attempt">[] {
  const checked = new Set(ofKind(facts, "approval").map(({ record }) => record));
  return facts.filter(isPass).filter(({ id }) => !checked.has(id));
}

/** A station's clock proves nothing, so a pass is judged by what is approved when it arrives. */
export async function checkPasses(sql: Sql, passes: readonly FactOf<"attempt">[]): Promise<Fact[]> {
  const approvals: Fact[] = [];
  for (const pass of passes) {
    const { basis, serial, by } = pass;
    const why = await whyNotApprovedFor(sql, basis, serial);
    const flag = `${serial} passed at ${by} while that station was offline. ${why} Hold the unit back, and run it again.`;
    approvals.push(approvalOf(pass, why && flag));
  }
  return approvals;
}
