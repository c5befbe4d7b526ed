import { Failure } from "../../protocol/failure.ts";
import { DAY_MS } from "../../protocol/units.ts";
import type { Ledger } from "../ledger/ledger.ts";

/** A certificate is valid from a day before it was made, so a clock that is off by less than this does no harm. */
const SLACK_MS = DAY_MS / 2;
/** Without a shared ledger, a clock that is ahead looks the same as a pause. */
const LONGEST_PAUSE_MS = 365 * DAY_MS;

const shown = (time: number): string => `${new Date(time).toISOString().slice(0, 16).replace("T", " ")} UTC`;

function wrongClock(evidence: string, more = ""): Failure {
  const advice = `Set the clock, or units get certificates that are expired or not valid yet. ${more}`;
  return new Failure("input", `This computer's clock says ${shown(Date.now())}, but ${evidence}.`, advice.trim());
}

/** Gives a shared ledger's time, unless this computer's is too far from it. */
export function checkAgainstLedger(theirs: number): number {
  if (Math.abs(theirs - Date.now()) > SLACK_MS) throw wrongClock(`the ledger's says ${shown(theirs)}`);
  return theirs;
}

/**
 * Gives the time by which to date a certificate, and refuses a clock that is wrong. A shared ledger that answers has the
 * last word. Otherwise the last pass is the evidence, since an attempt that was refused for its clock is recorded too.
 */
export async function checkClock(ledger: Ledger, allowsJump = false): Promise<number> {
  const theirs = await ledger.line.time();
  if (theirs !== undefined) return checkAgainstLedger(theirs);
  const [last] = allowsJump ? [] : (await ledger.own.records({ outcome: "pass", limit: 1 })).records;
  const passedAt = last ? Date.parse(last.startedAt) : Date.now();
  if (Date.now() < passedAt - SLACK_MS || Date.now() > passedAt + LONGEST_PAUSE_MS) {
    const more = 'If the clock is right, pass one unit with "allow: [clockJump]" in the profile.';
    throw wrongClock(`this station's last pass was at ${shown(passedAt)}`, more);
  }
  return Date.now();
}
