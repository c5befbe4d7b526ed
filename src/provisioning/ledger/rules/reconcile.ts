import { serialKey } from "../../roster/roster.ts";
import type { Claim, ClaimState } from "../ledger.ts";
import { otherOwner } from "./certificates.ts";
import { carrying, isSameClaim, macsOf, type SerialEntry, type SharedClaimTable } from "./claim-table.ts";

/** Of two accounts of one claim that may each be out of date, the one with the higher rank holds. */
const RANK: Record<ClaimState, number> = { claimed: 0, written: 1, released: 2, passed: 3, scrapped: 4 };

export interface Account {
  claim: Claim;
  formerTag?: string;
  /** From an outbox, and so the station's latest word. An import may be of any age. */
  isFresh: boolean;
}

interface Ruling {
  /** What the ledger is to hold from now on, if that changes. */
  claim?: Claim;
  conflict?: string;
}

/** What a unit has ever been or carried is not forgotten when a later account takes the place of an earlier one. */
function inPlaceOf(earlier: Claim, later: Claim): Claim {
  const { values, certificates, labels } = carrying(earlier, later);
  const everPassed = earlier.everPassed || later.everPassed;
  return carrying({ ...later, everPassed, ...(labels && { labels }) }, { values, certificates });
}

function ofOneClaim(stored: Claim, { claim, isFresh }: Account): Ruling {
  const everPassed = stored.everPassed || claim.everPassed;
  if (stored.state === "scrapped") {
    const wentOn = (isFresh && claim.state !== "claimed") || everPassed !== stored.everPassed;
    const conflict = `${stored.serial} was scrapped, but ${claim.station} went on with its unit. Find that unit.`;
    return {
      claim: carrying({ ...stored, everPassed }, { certificates: claim.certificates, labels: claim.labels }),
      ...(wentOn && { conflict }),
    };
  }
  const wins = (isFresh && claim.station === stored.station) || RANK[claim.state] > RANK[stored.state];
  const later = wins ? claim : stored;
  const state = everPassed && later.state === "released" ? "written" : later.state;
  return { claim: inPlaceOf(wins ? stored : claim, { ...later, state, givenMac: stored.givenMac ?? claim.givenMac }) };
}

/**
 * What becomes of a claim that was made away from the ledger. It cannot be refused, since its unit has been written. It
 * takes the serial where no other unit can have that, and otherwise the contradiction is put before a person.
 * `isKnown` says whether the ledger has had the claim's tag before.
 */
function reconcile(entry: SerialEntry | undefined, account: Account, isKnown: boolean): Ruling {
  const { claim, formerTag, isFresh } = account;
  const stored = entry?.claim;
  if (!stored) return { claim };
  if (stored.tag === claim.tag) return ofOneClaim(stored, account);
  const isOutdated = !isFresh && isKnown && (stored.everPassed || !claim.everPassed);
  if (claim.state === "released" || isOutdated) return {};
  if (stored.state === "released") return { claim };
  const isUnheard = !entry.confirmed && stored.station === claim.station;
  if (stored.state !== "scrapped" && (stored.tag === formerTag || isUnheard))
    return { claim: inPlaceOf(stored, claim) };
  const where =
    stored.station === claim.station
      ? `two units at ${claim.station}, perhaps by two computers with that name`
      : `a unit at ${claim.station}, and to another at ${stored.station}`;
  return { conflict: `${stored.serial} was given to ${where}. Find both.` };
}

/** The ledger gave this tag a row, the answer was lost, and the station gave its unit a reserved row instead. */
async function releaseUnheard(table: SharedClaimTable, key: string, { tag, station, at }: Claim): Promise<void> {
  const { claim, confirmed } = (await table.entry(key)) ?? {};
  if (claim?.tag !== tag || claim.state !== "claimed" || confirmed) return;
  await table.save({ ...claim, state: "released", settled: { verdict: "release", by: station, at } });
}

/** What another row has too, of all that this claim's unit alone should have. */
async function whatIsShared(table: SharedClaimTable, claim: Claim): Promise<string | undefined> {
  if (claim.state === "released") return undefined;
  const both = async (other: string): Promise<string> =>
    `${claim.serial} and ${(await table.claim(other))?.serial ?? other} both have`;
  for (const mac of macsOf(claim)) {
    const other = await table.serialWithMac(mac);
    if (other !== undefined && other !== serialKey(claim.serial)) return `${await both(other)} the MAC ${mac}.`;
  }
  const other = await otherOwner(table, claim.serial, claim.certificates ?? []);
  return other === undefined ? undefined : `${await both(other)} the same certificate or key.`;
}

/** Takes in a claim that was made away from the ledger. Gives what contradicts the ledger, if anything does. */
export async function takeClaim(table: SharedClaimTable, account: Account): Promise<string | undefined> {
  const { claim } = account;
  const key = serialKey(claim.serial);
  const tagged = await table.serialWithTag(claim.tag);
  const isMoved = tagged !== undefined && tagged !== key;
  if (isMoved && claim.state !== "released") await releaseUnheard(table, tagged, claim);
  const entry = await table.entry(key);
  const ruling = reconcile(entry, account, tagged === key);
  if (!isMoved) await table.addTag(claim.tag, key);
  if (!ruling.claim || isSameClaim(entry?.claim, ruling.claim)) return ruling.conflict;
  const shared = await whatIsShared(table, ruling.claim);
  await table.save(ruling.claim);
  return ruling.conflict ?? shared;
}
