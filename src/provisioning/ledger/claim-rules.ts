import { serialKey } from "../roster/roster.ts";
import type { Claim, ClaimRequest, LedgerRow, Refusal, Settlement } from "./ledger.ts";

/** The claims of a ledger, as one transaction sees them. */
export interface ClaimBook {
  /** A released one too. */
  claim(serial: string): Promise<Claim | undefined>;
  /** These two may lead to a claim that has changed since, so that claim has the last word. */
  serialWithTag(tag: string): Promise<string | undefined>;
  serialWithMac(mac: string): Promise<string | undefined>;
  save(claim: Claim): Promise<void>;
}

/** The rows of the roster that a claim is made from. */
export interface RowSource {
  withSerial(serial: string): Promise<LedgerRow | undefined>;
  withMac(mac: string): Promise<LedgerRow | undefined>;
  nextFree(): Promise<LedgerRow | Refusal>;
}

async function claimOn(book: ClaimBook, serial: string | undefined): Promise<Claim | undefined> {
  const claim = serial === undefined ? undefined : await book.claim(serial);
  return claim?.state === "released" ? undefined : claim;
}

async function claimWithTag(book: ClaimBook, tag: string | null): Promise<Claim | undefined> {
  const claim = tag === null ? undefined : await claimOn(book, await book.serialWithTag(tag));
  return claim?.tag === tag ? claim : undefined;
}

export async function claimWithMac(book: ClaimBook, mac: string | null): Promise<Claim | undefined> {
  const claim = mac === null ? undefined : await claimOn(book, await book.serialWithMac(mac));
  return claim && macsOf(claim).includes(mac as string) ? claim : undefined;
}

/** A tag beside a stranger's MAC was copied there, as with restored settings, and proves nothing. */
export async function claimOfTagged(book: ClaimBook, { tag, mac }: ClaimRequest): Promise<Claim | undefined> {
  const claim = await claimWithTag(book, tag);
  return claim && (mac === null || macsOf(claim).includes(mac)) ? claim : undefined;
}

export function macsOf({ ownMac, givenMac }: Claim): string[] {
  return [...new Set([ownMac, givenMac])].filter((mac) => mac !== null);
}

async function saved(book: ClaimBook, claim: Claim): Promise<Claim> {
  await book.save(claim);
  return claim;
}

async function again(
  book: ClaimBook,
  rows: RowSource,
  request: ClaimRequest,
  claim: Claim,
  hasTag: boolean,
): Promise<Claim | Refusal> {
  const { serial } = claim;
  const { station } = request;
  if (claim.state === "scrapped") return { refused: "scrapped", serial };
  // It has the MAC, but not the tag, of a unit that carries the row. It may as well be a twin as that unit wiped.
  if (!hasTag && claim.state !== "claimed") return { refused: "look-alike", serial };
  const row = await rows.withSerial(serial);
  if (!row || serialKey(request.serial ?? serial) !== serialKey(serial)) return { refused: "other-row", serial };
  const givenMac = request.givesMac ? row.mac : claim.givenMac;
  if (givenMac !== claim.givenMac) {
    const holder = await claimWithMac(book, givenMac);
    if (claim.givenMac || (holder && holder.serial !== serial)) return { refused: "mac-conflict", serial };
  }
  if (hasTag && !request.lostTag)
    return givenMac === claim.givenMac && station === claim.station
      ? claim
      : saved(book, { ...claim, givenMac, station });
  // Another unit may hold the old tag. With a new one, only this unit can confirm the row.
  const { settled: _aboutTheOldTag, ...kept } = claim;
  return saved(book, { ...kept, givenMac, station, tag: request.freshTag, state: "claimed" });
}

export async function isFree(book: ClaimBook, row: LedgerRow): Promise<boolean> {
  return !(await claimOn(book, row.serial)) && !(await claimWithMac(book, row.mac));
}

async function chooseRow(book: ClaimBook, rows: RowSource, request: ClaimRequest): Promise<LedgerRow | Refusal> {
  // A row that lists the unit's MAC is the only one that it can have: any other would leave that MAC to a second unit.
  const listed = request.mac === null ? undefined : await rows.withMac(request.mac);
  const row = request.serial === undefined ? listed : await rows.withSerial(request.serial);
  if (!row && request.serial !== undefined) return { refused: "not-in-roster", serial: request.serial };
  if (!row) return rows.nextFree();
  if (listed && listed.serial !== row.serial) return { refused: "other-row", serial: listed.serial };
  if (await claimOn(book, row.serial)) return { refused: "taken", serial: row.serial };
  return (await isFree(book, row)) ? row : { refused: "mac-conflict", serial: row.serial };
}

export async function claimRow(book: ClaimBook, rows: RowSource, request: ClaimRequest): Promise<Claim | Refusal> {
  const { freshTag, mac, station, at } = request;
  const repeated = await book.serialWithTag(freshTag);
  if (repeated !== undefined) return (await claimWithTag(book, freshTag)) ?? { refused: "stale", serial: repeated };

  const tagged = await claimOfTagged(book, request);
  if (tagged) return again(book, rows, request, tagged, true);
  const known = await claimWithMac(book, mac);
  if (known) return again(book, rows, request, known, false);

  const row = await chooseRow(book, rows, request);
  if ("refused" in row) return row;
  return saved(book, {
    serial: row.serial,
    tag: freshTag,
    ownMac: mac,
    givenMac: request.givesMac ? row.mac : null,
    state: "claimed",
    everPassed: false,
    station,
    at,
  });
}

export async function confirmRow(book: ClaimBook, serial: string, tag: string): Promise<boolean> {
  const claim = await claimOn(book, serial);
  if (claim?.tag !== tag || claim.state === "scrapped") return false;
  if (claim.state !== "written") await book.save({ ...claim, state: "written" });
  return true;
}

export async function passRow(book: ClaimBook, serial: string | null, tag: string | null): Promise<boolean> {
  const claim = await claimOn(book, serial ?? undefined);
  if (claim?.tag !== tag || claim.state !== "written") return false;
  await book.save({ ...claim, state: "passed", everPassed: true });
  return true;
}

export async function settleRow(book: ClaimBook, { serial, tag, verdict, by, at }: Settlement): Promise<boolean> {
  const claim = await book.claim(serial);
  if (claim?.tag !== tag) return false;
  if (claim.settled?.verdict === verdict && claim.settled.at === at) return true;
  if (claim.state === "released" || (verdict === "release" && claim.everPassed)) return false;
  const state = ({ release: "released", scrap: "scrapped", "same-unit": "claimed" } as const)[verdict];
  await book.save({ ...claim, state, settled: { verdict, by, at } });
  return true;
}
