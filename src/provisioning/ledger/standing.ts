import type { AttemptRecord } from "../records/record.ts";
import { serialKey } from "../roster/roster.ts";
import { bySerial, type Fact, History, ofKind } from "./facts.ts";
import { type Account, type Hold, holdsOf } from "./holds.ts";
import { failureOf, passOf, scrapsIn, unitsOf } from "./units.ts";

/** Whether the unit with a serial may ship. Nothing else decides that. */
export interface Standing {
  serial: string;
  /** `released`: no unit has the serial. `replaced`: its unit is revoked, and it waits for a new board. */
  state: "may-ship" | "unfinished" | "failed" | "scrapped" | "revoked" | "replaced" | "held" | "released";
  /** Why a person has revoked or replaced the unit. */
  reason?: string;
  /** Of the unit that has the serial. */
  tag: string;
  /** The tags that the same unit had before. */
  formerTags: string[];
  /** The id of the pass or the failure that counts. Only its certificate is on the unit. */
  record?: string;
  simulated: boolean;
  /** A scrapped unit can have some too. */
  holds: Hold[];
}

/** Undefined if no unit was ever to get the serial. */
export function accountOf(facts: readonly Fact[]): Account | undefined {
  const history = new History(facts);
  const units = unitsOf(history);
  const [unit] = units;
  return unit && { serial: unit.claim.serial, history, unit, units };
}

function stateOf({ history, unit }: Account, holds: readonly Hold[]): Standing["state"] {
  if (scrapsIn(history).length > 0) return "scrapped";
  if (unit.revocation) return unit.revocation.kind === "replace" ? "replaced" : "revoked";
  if (holds.length > 0) return "held";
  if (unit.hasEnded) return "released";
  if (passOf(unit)) return "may-ship";
  return failureOf(unit) ? "failed" : "unfinished";
}

/**
 * The standing of a serial, from its facts and those of the serials that share a MAC or a key with it. Neither their order
 * nor a repeat makes a difference, and neither do the facts of any other serial. With `needsApproval`, a pass is held until
 * a shared ledger has checked it.
 */
export function standingOf(serial: string, facts: readonly Fact[], needsApproval = false): Standing | undefined {
  const groups = bySerial(facts);
  const key = serialKey(serial);
  const account = accountOf(groups.get(key) ?? []);
  if (!account) return undefined;
  const others = [...groups].flatMap(([other, theirs]) => (other === key ? [] : (accountOf(theirs) ?? [])));
  return standingAmong(account, others, needsApproval);
}

/** The same, for a caller that has the accounts already. */
export function standingAmong(account: Account, touching: readonly Account[], needsApproval: boolean): Standing {
  const others = touching.toSorted((one, other) => (serialKey(one.serial) < serialKey(other.serial) ? -1 : 1));
  const holds = holdsOf(account, others, needsApproval);
  const { unit } = account;
  const deciding = passOf(unit) ?? failureOf(unit);
  return {
    serial: account.serial,
    state: stateOf(account, holds),
    ...(unit.revocation && { reason: unit.revocation.reason }),
    tag: unit.tag,
    formerTags: unit.formerTags,
    ...(deciding && { record: deciding.id }),
    simulated: (deciding ?? ofKind(unit.facts, "attempt").at(-1))?.simulated ?? false,
    holds,
  };
}

/** What a standing is worth in a restored ledger that has not heard from these stations. They may know of a later failure. */
export function whileAwaiting(stations: readonly string[], standing: Standing): Standing {
  if (stations.length === 0 || standing.state !== "may-ship") return standing;
  const station = stations.join(", ");
  const message = `The ledger was restored, and may not know all about ${standing.serial} until it has heard from: ${station}.`;
  return { ...standing, state: "held", holds: [{ kind: "unchecked", station, message }] };
}

/** Undefined if the unit may ship. */
export function whyNotShip({ serial, state, reason, holds }: Standing): string | undefined {
  return {
    "may-ship": undefined,
    unfinished: `The last attempt on ${serial} has not passed.`,
    failed: `${serial} failed its last attempt.`,
    scrapped: `${serial} was scrapped.`,
    revoked: `${serial} was revoked (${reason}).`,
    replaced: `The board of ${serial} was replaced (${reason}), and no new board has the serial yet.`,
    held: holds.map(({ message }) => message).join(" "),
    released: `${serial} was released, so no unit has it.`,
  }[state];
}

/** Why the unit of a pass must not ship, given the standing of its serial. Undefined for any other outcome. */
export function holdOn({ outcome, unit }: AttemptRecord, standing: Standing | undefined): string | undefined {
  if (outcome !== "pass") return undefined;
  if (!standing) return `The ledger has no claim on ${unit.serial}.`;
  const isItsUnit = [standing.tag, ...standing.formerTags].includes(unit.tag ?? "");
  if (isItsUnit || ["held", "scrapped", "revoked", "replaced"].includes(standing.state)) return whyNotShip(standing);
  return `${standing.serial} belongs to another unit.`;
}

/** The holds on these records, by their ids. */
export function holdsAmong(records: readonly AttemptRecord[], standings: readonly Standing[]): Record<string, string> {
  const byKey = new Map(standings.map((standing) => [serialKey(standing.serial), standing]));
  return Object.fromEntries(
    records.flatMap((record) => {
      const hold = holdOn(record, byKey.get(serialKey(record.unit.serial ?? "")));
      return hold === undefined ? [] : [[record.id, hold]];
    }),
  );
}

/** The serials whose standings `holdsAmong` needs. */
export function passedSerials(records: readonly AttemptRecord[]): string[] {
  return [...new Set(records.flatMap(({ outcome, unit }) => (outcome === "pass" && unit.serial) || []))];
}
