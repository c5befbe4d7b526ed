import type { Fact } from "../facts.ts";
import type { LedgerIdentity } from "../identity.ts";
import type { Claim, ClaimRequest, LedgerRow, Refusal } from "../ledger.ts";
import type { Standing } from "../standing.ts";

/** A serial's facts, and what follows from them. It has no claim and no standing until a fact gives it to a unit. */
export interface SerialFacts {
  facts: Fact[];
  claim?: Claim;
  standing?: Standing;
  /** What no other serial may be given. */
  macs: string[];
  certificates: string[];
}

/** The facts of a ledger, as one transaction sees them. The rules in this folder know a ledger only through this. */
export interface ClaimTable {
  /** A pass is held until this ledger has checked it against what is approved. */
  readonly needsApproval?: boolean;
  identity(): Promise<LedgerIdentity | undefined>;
  facts(serial: string): Promise<Fact[]>;
  standing(serial: string): Promise<Standing | undefined>;
  /** A released one too. */
  claim(serial: string): Promise<Claim | undefined>;
  /** These two may lead to a claim that has changed since, so that claim has the last word. */
  serialWithTag(tag: string): Promise<string | undefined>;
  serialWithMac(mac: string): Promise<string | undefined>;
  /** The row that has this certificate or key, or for which a station holds it in reserve. */
  serialWithCertificate(hash: string): Promise<string | undefined>;
  /** The keys of all the serials that may have one of these MACs, certificates or keys. */
  serialsWith(marks: readonly string[]): Promise<string[]>;
  /** Only the intake calls this. */
  save(key: string, entry: SerialFacts): Promise<void>;
}

/** The rows of the roster that a claim is made from. */
export interface RowSource {
  withSerial(serial: string): Promise<LedgerRow | undefined>;
  withMac(mac: string): Promise<LedgerRow | undefined>;
  nextFree(): Promise<LedgerRow | Refusal>;
}

/** Who holds a row in reserve. */
export interface Reservation {
  holder: string | null;
  reservedFor: string | null;
}

/** The claims of a shared ledger, which also knows what its stations hold in reserve. */
export interface SharedClaimTable extends ClaimTable {
  entry(serial: string): Promise<Reservation | undefined>;
}

export function macsOf({ ownMac, givenMac }: Claim): string[] {
  return [...new Set([ownMac, givenMac])].filter((mac) => mac !== null);
}

export async function claimOn(table: ClaimTable, serial: string | undefined): Promise<Claim | undefined> {
  const claim = serial === undefined ? undefined : await table.claim(serial);
  return claim?.state === "released" ? undefined : claim;
}

export async function claimWithTag(table: ClaimTable, tag: string | null): Promise<Claim | undefined> {
  const claim = tag === null ? undefined : await claimOn(table, await table.serialWithTag(tag));
  return claim?.tag === tag ? claim : undefined;
}

export async function claimWithMac(table: ClaimTable, mac: string | null): Promise<Claim | undefined> {
  const claim = mac === null ? undefined : await claimOn(table, await table.serialWithMac(mac));
  return claim && macsOf(claim).includes(mac as string) ? claim : undefined;
}

/** A tag beside a stranger's MAC was copied there, as with restored keys, and proves nothing. */
export async function claimOfTagged(table: ClaimTable, { tag, mac }: ClaimRequest): Promise<Claim | undefined> {
  const claim = await claimWithTag(table, tag);
  return claim && (mac === null || macsOf(claim).includes(mac)) ? claim : undefined;
}

export async function isFree(table: ClaimTable, row: LedgerRow): Promise<boolean> {
  return !(await claimOn(table, row.serial)) && !(await claimWithMac(table, row.mac));
}

export function isSameClaim(one: Claim | null | undefined, other: Claim): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}

/** The first of these serials that is in the roster, and free. */
export async function firstFree(
  table: ClaimTable,
  rows: Pick<RowSource, "withSerial">,
  serials: readonly string[],
): Promise<LedgerRow | undefined> {
  for (const serial of serials) {
    const row = await rows.withSerial(serial);
    if (row && (await isFree(table, row))) return row;
  }
  return undefined;
}
