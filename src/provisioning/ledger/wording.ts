import { Failure } from "../../protocol/failure.ts";
import type { LabelPrint, Verdict } from "./facts.ts";
import { type Claim, hasFailed, type Refusal, type Revocation, type RevocationKind } from "./ledger.ts";

/** The station's profile, roster or ledger may not be used. That says nothing of the unit. */
export class NotApproved extends Failure {}

export function notApproved(reason: string): Failure {
  return failureOf({ refused: "not-approved", reason });
}

export function failureOf({ refused, serial, station, other, ledger, reason }: Refusal): Failure {
  const words: Record<Refusal["refused"], [message: string, advice: string]> = {
    exhausted: [
      "The roster has no free serial left.",
      "Ask the test engineer for more serials, or to release unfinished ones.",
    ],
    "not-in-roster": [`${serial} is not in the roster.`, "Check the label and the roster."],
    taken: [
      `${serial} belongs to another unit.`,
      "Check the label. If that unit is gone, ask the test engineer to release its serial.",
    ],
    "other-row": [
      `This unit is ${serial}, and cannot take another serial.`,
      `Run it as ${serial}, with a roster that lists it.`,
    ],
    "look-alike": [
      `This unit has the MAC of ${serial}, but not its tag. It is a twin, or its stored keys were erased.`,
      `Set it aside. If it really is ${serial}, ask the test engineer to mark it as the same unit.`,
    ],
    "mac-conflict": [
      `The roster's MAC for ${serial} contradicts the ledger.`,
      "Correct the roster. A unit keeps the MAC that it was given.",
    ],
    scrapped: [`This unit is ${serial}, which was scrapped.`, "Set it aside."],
    revoked: [`This unit is ${serial}, which was revoked.`, "Set it aside."],
    replaced: [`This is the old board of ${serial}, which was replaced.`, "Set it aside, and plug in the new board."],
    stale: [
      `${serial} was scrapped, revoked, released or given to another unit during the attempt.`,
      "Set the unit aside, and try it again later.",
    ],
    "foreign-tag": [
      `This unit got its serial from another ledger, ${ledger}.`,
      "Run it with that ledger, or import that ledger into this one. To give it a new serial, erase its tag's stored key first.",
    ],
    "lost-tag": [
      "This unit got its serial from this ledger, but the ledger has no note of that.",
      "Set it aside. A station may be offline with its record, or the ledger was restored from an older backup.",
    ],
    "unknown-tag": [
      "This unit has a tag that the ledger does not know, so it may already have a serial.",
      "Run it with the ledger that gave it the tag. To give it a new serial, erase its tag's stored key first.",
    ],
    "certificate-taken": [
      `The certificate or key for ${serial} already belongs to ${other}.`,
      "Give each unit a certificate and a key of its own. Check the files and the column that names them.",
    ],
    "certificate-unchecked": [
      `The station is offline, and cannot check that no other unit has the certificate for ${serial}.`,
      "Set the unit aside until the ledger is back.",
    ],
    reserved: [
      serial ? `${serial} is reserved for ${station}.` : `The last free serials are reserved for ${station}.`,
      `Use ${station}, or have it give its serials back.`,
    ],
    elsewhere: [
      `A unit with this MAC has begun as ${serial} at ${station}.`,
      "Finish it there. If it really is this unit, ask the test engineer to mark it as the same unit.",
    ],
    "needs-ledger": [
      serial
        ? `The station is offline, and cannot check ${serial} by itself.`
        : "The station is offline, and this unit has been at a station before.",
      "Set it aside until the ledger is back.",
    ],
    "reserve-spent": ["The station is offline, and has no reserved serial left.", "Go on when the ledger is back."],
    restoring: [
      `The ledger was restored, and gives out no serial until it has heard from: ${station}.`,
      "Start each of those stations. If a station is lost, an admin can write it off.",
    ],
    "not-approved": [reason ?? "", "Run the unit with an approved product, or ask an admin of the ledger."],
  };
  return new (refused === "not-approved" || refused === "restoring" ? NotApproved : Failure)(
    "refused",
    ...words[refused],
  );
}

/** What a person vouches for by settling a claim. */
export function consequenceOf(verdict: Verdict, { serial, closedBy }: Claim): string {
  if (closedBy && verdict === "same-unit")
    return `The board of ${serial} will no longer be revoked or replaced, and stations will take it again. Do this only if you have that board.`;
  return {
    release: `${serial} and its MAC will be given to another unit. Do this only if the unit that had it is destroyed or wiped.`,
    scrap: `${serial} and its MAC will never be given out again, and its unit will be refused and must not ship.`,
    "same-unit": `The next unit with the MAC of ${serial} will get this serial, even without its tag. Do this only if no other unit carries it.`,
  }[verdict];
}

export function whyNotSettled(verdict: Verdict, claim: Claim): string | undefined {
  if (claim.state === "released") return `${claim.serial} is released already.`;
  if (verdict === "release" && claim.everPassed)
    return `${claim.serial} has passed and may have been shipped, so it cannot be released.`;
  if (verdict === "same-unit" && !claim.ownMac && !claim.givenMac) return `${claim.serial} has no MAC to be known by.`;
  return undefined;
}

export function consequenceOfRevocation(kind: RevocationKind, { serial }: Claim): string {
  return {
    revoke: `Every certificate of ${serial} goes on the next revocation list, and stations will refuse its unit.`,
    replace: `The next new board that is scanned as ${serial} gets this serial. Stations will refuse the old board, and its certificates go on the next revocation list.`,
  }[kind];
}

export function whyNotRevoked(kind: RevocationKind, { serial, state, closedBy }: Claim): string | undefined {
  if (state === "released") return `${serial} was released, so no unit has it.`;
  if (closedBy === "replace")
    return `The board of ${serial} is replaced and revoked already. The serial waits for a new board.`;
  if (kind === "replace" || state !== "scrapped") return undefined;
  return closedBy
    ? `${serial} is revoked already.`
    : `${serial} was scrapped, so its certificates count as revoked already.`;
}

/** `timeOf` shows a time as the reader wants it. */
export function describeRevocations(claim: Claim, timeOf = (at: string): string => at): string[] {
  const describe = ({ kind, tag, by, at, reason }: Revocation): string => {
    const macs = claim.replacedBoards?.find(({ tags }) => tags.includes(tag))?.macs.join(", ");
    const what = kind === "revoke" ? "revoked" : `replaced the board${macs ? ` (${macs})` : ""} of`;
    return `${by} ${what} ${claim.serial} at ${timeOf(at)}. Reason: ${reason}`;
  };
  return (claim.revocations ?? []).map(describe);
}

export function describeClaim(claim: Claim): string {
  const { state, everPassed, failed, hold, closedBy } = claim;
  if (closedBy) return closedBy === "replace" ? "replaced" : "revoked";
  if (hold !== undefined) return "held";
  if (hasFailed(claim)) return `${everPassed ? "passed before, then " : ""}failed in ${failed}`;
  if (state === "claimed" && !everPassed) return "begun, nothing written";
  if (state === "claimed" || state === "written")
    return everPassed ? "passed before, not since" : "written, not passed";
  return state;
}

function describePrint(
  { at, operator, station, printer, reason, problem, scannedAt }: LabelPrint,
  place: number,
): string {
  const what = `${place === 0 ? "Label" : "Reprint"}: ${at}, by ${operator} at ${station}, to ${printer}.`;
  return [
    what,
    reason && `Reason: ${reason}`,
    problem && `Not printed: ${problem}`,
    scannedAt && "It was scanned back.",
  ]
    .filter(Boolean)
    .join(" ");
}

export function describeLabels({ labels = [] }: Claim): string[] {
  return labels.map(describePrint);
}
