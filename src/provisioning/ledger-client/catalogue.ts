import { quoted } from "../findings.ts";
import type { Basis } from "../ledger/facts.ts";
import type { ProductHead, RosterHead } from "./schemas.ts";

export interface ProductFacts extends ProductHead {
  /** How many files it has. A roster that is added later can bring more. */
  files: number;
  /** Those that are not retired, in the order in which they are used. */
  rosters: (RosterHead & { hasFreeRows: boolean })[];
}

/** What the admins of a shared ledger have approved, and what they have taken back. */
export interface Catalogue {
  /** The newest version of each. */
  products: ProductFacts[];
  retired: { id: string; name: string }[];
}

export const EMPTY_CATALOGUE: Catalogue = { products: [], retired: [] };

/** What is known of the row that a station wants to use. */
export interface RowListing {
  /** The name of its roster, if that is retired. */
  retired?: string;
  /** The product that lists its serial. */
  product?: ProductHead;
  /** The station has the row from a roster that is not this product's. */
  isFromOtherRoster?: boolean;
}

export function isSameName(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

export function describeRetired(roster: string): string {
  return `The roster ${quoted(roster)} is retired.`;
}

/** The one rule by which the ledger refuses and flags, and by which a station that is offline refuses itself. */
export function whyNotApproved({ hash, approval }: Basis, standing: RowListing): string | undefined {
  const { retired, product, isFromOtherRoster } = standing;
  if (retired !== undefined) return describeRetired(retired);
  if (!product) return approval && `The roster does not belong to the product ${quoted(approval.product)}.`;
  const name = quoted(product.name);
  if (product.withdrawnBy !== null) return `The product ${name} is withdrawn.`;
  if (!approval || !isSameName(approval.product, product.name) || isFromOtherRoster)
    return `These serials belong to the product ${name}, and the station does not run that product.`;
  if (approval.version !== product.version)
    return `Version ${approval.version} of ${name} has been replaced by version ${product.version}.`;
  return hash === product.hash ? undefined : `The profile is not the one that is approved for ${name}.`;
}

export function listingIn({ products, retired }: Catalogue, roster: string | undefined): RowListing {
  return {
    retired: retired.find(({ id }) => id === roster)?.name,
    product: products.find(({ rosters }) => rosters.some(({ id }) => id === roster)),
  };
}
