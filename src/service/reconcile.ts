import type { Claim, ClaimState } from "../provisioning/ledger/ledger.ts";
import type { Place } from "./serials.ts";

/** Of two accounts of one claim that may each be out of date, the one with the higher rank holds. */
const RANK: Record<ClaimState, number> = { claimed: 0, written: 1, released: 2, passed: 3, scrapped: 4 };

export interface Account {
  claim: Claim;
  formerTag?: string;
  /** From an outbox, and so the station's latest word. An import may be of any age. */
  isFresh: boolean;
  /** Whether the ledger has had the claim's tag before. */
  isKnown: boolean;
}

export interface Ruling {
  /** What the ledger is to hold from now on, if that changes. */
  claim?: Claim;
  conflict?: string;
}

function ofOneClaim(stored: Claim, { claim, isFresh }: Account): Ruling {
  const everPassed = stored.everPassed || claim.everPassed;
  if (stored.state === "scrapped") {
    const wentOn = (isFresh && claim.state !== "claimed") || everPassed !== stored.everPassed;
    const conflict = `${stored.serial} was scrapped, but ${claim.station} went on with its unit. Find that unit.`;
    return { claim: { ...stored, everPassed }, ...(wentOn && { conflict }) };
  }
  const wins = (isFresh && claim.station === stored.station) || RANK[claim.state] > RANK[stored.state];
  const later = wins ? claim : stored;
  const state = everPassed && later.state === "released" ? "written" : later.state;
  return { claim: { ...later, state, everPassed, givenMac: stored.givenMac ?? claim.givenMac } };
}

/**
 * What becomes of a claim that was made away from the ledger. It cannot be refused, since its unit has been written. It
 * takes the serial where no other unit can have that, and otherwise the contradiction is put before a person.
 */
export function reconcile(place: Place | undefined, account: Account): Ruling {
  const { claim, formerTag, isFresh, isKnown } = account;
  const stored = place?.claim;
  if (!stored) return { claim };
  if (stored.tag === claim.tag) return ofOneClaim(stored, account);
  const isOutdated = !isFresh && isKnown && (stored.everPassed || !claim.everPassed);
  if (claim.state === "released" || isOutdated) return {};
  if (stored.state === "released") return { claim };
  const isUnheard = !place.confirmed && stored.station === claim.station;
  if (stored.state !== "scrapped" && (stored.tag === formerTag || isUnheard))
    return { claim: { ...claim, everPassed: stored.everPassed || claim.everPassed } };
  return {
    conflict: `${stored.serial} was given to a unit at ${claim.station}, and to another at ${stored.station}. Find both.`,
  };
}
