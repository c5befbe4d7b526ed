import { type Fact, type FactOf, grouped, type History, isPass, ofKind } from "./facts.ts";
import { isRevocation, type RevocationFact, revocationOf } from "./revocations.ts";

/** What a serial's facts say of the unit with one tag. */
export interface Unit {
  tag: string;
  /** The tags that it had before, the latest first. */
  formerTags: string[];
  /** Its newest claim. */
  claim: FactOf<"claim">;
  /** Those of its former tags too. */
  facts: Fact[];
  /** The facts that decide its state, and that no other such fact knew of. One of them came last. */
  latest: Fact[];
  /** It may carry the row's values. */
  isWritten: boolean;
  /** It was released or replaced, has lost the serial in a conflict, or goes on under another tag. */
  hasEnded: boolean;
  revocation?: RevocationFact;
}

export function isWriting(fact: Fact): boolean {
  return fact.kind === "write" || isPass(fact);
}

/** An attempt that could not judge its unit decides nothing. If it wrote to the unit, another fact says so. */
function decidesState(fact: Fact): boolean {
  if (fact.kind === "attempt") return fact.outcome === "pass" || fact.outcome === "fail";
  return fact.kind === "write" || (fact.kind === "verdict" && fact.verdict === "same-unit");
}

export function isRelease(fact: Fact): boolean {
  return fact.kind === "verdict" && fact.verdict === "release";
}

/** Whether one of a unit's latest facts takes the serial from it. */
export function isEnding(fact: Fact): boolean {
  return !decidesState(fact);
}

/** A serial's facts, sorted by what they can do to a unit. */
interface Index {
  history: History;
  byTag: Map<string, Fact[]>;
  /** The claims that gave a unit a new tag, by the tag that it had. */
  byFormerTag: Map<string, Fact[]>;
  /** They can take the serial from a unit with another tag. */
  clearsAndReleases: Fact[];
  hasRevocations: boolean;
}

function endingsOf({ history, byFormerTag, clearsAndReleases }: Index, claim: Fact, isWritten: boolean): Fact[] {
  const verdicts = clearsAndReleases.filter((fact) => {
    if (fact.tag === claim.tag) return isRelease(fact);
    return (fact.kind === "clear" || !isWritten) && history.unknownTo([fact], [claim]).length === 0;
  });
  return [...(byFormerTag.get(claim.tag) ?? []), ...verdicts];
}

function lineageOf({ byTag }: Index, tag: string): Set<string> {
  const tags = new Set([tag]);
  for (const later of tags)
    for (const { formerTag } of ofKind(byTag.get(later) ?? [], "claim")) if (formerTag) tags.add(formerTag);
  return tags;
}

/** What it has from its former tags is worked out only when it is asked for, since most units of a long history have ended. */
function unitOf(index: Index, claim: FactOf<"claim">): Unit {
  const { history, byTag } = index;
  const { tag } = claim;
  const own = byTag.get(tag) ?? [];
  const isWritten = own.some(isWriting);
  const endings = endingsOf(index, claim, isWritten);
  const latest = history.newest([...own.filter(decidesState), ...endings]);
  const revocation = index.hasRevocations ? revocationOf(history, tag) : undefined;
  return {
    tag,
    claim,
    latest,
    isWritten,
    revocation,
    hasEnded: revocation?.kind === "replace" || (endings.length > 0 && (!isWritten || latest.every(isEnding))),
    get formerTags() {
      return [...lineageOf(index, tag)].slice(1);
    },
    get facts() {
      const tags = lineageOf(index, tag);
      return history.facts.filter((fact) => tags.has(fact.tag));
    },
  };
}

/**
 * Of two written units, the one to which a shared ledger gave the serial keeps it. Of two that are not written yet, the
 * one at an offline station does, since nothing can stop that station.
 */
function precedenceOf(unit: Unit): number {
  if (unit.hasEnded) return 0;
  const isOffline = ofKind(unit.facts, "claim")[0]?.offline;
  if (unit.isWritten) return isOffline ? 3 : 4;
  return isOffline ? 2 : 1;
}

/** Every unit that was ever to get the serial. The one that has it now, or had it last, comes first. */
export function unitsOf(history: History): Unit[] {
  const claims = ofKind(history.facts, "claim");
  const newestClaims = new Map(claims.map((claim) => [claim.tag, claim]));
  const index: Index = {
    history,
    byTag: grouped(history.facts, ({ tag }) => tag),
    byFormerTag: grouped(claims, (fact) => (fact.kind === "claim" && fact.formerTag) || ""),
    clearsAndReleases: history.facts.filter((fact) => fact.kind === "clear" || isRelease(fact)),
    hasRevocations: history.facts.some(isRevocation),
  };
  const units = [...newestClaims.values()].map((claim) => unitOf(index, claim));
  return units.reverse().sort((one, other) => precedenceOf(other) - precedenceOf(one));
}

/** The boards that were replaced, each under its last tag. */
export function replacedAmong(units: readonly Unit[]): Unit[] {
  const replaced = units.filter(({ revocation }) => revocation?.kind === "replace");
  const formerTags = new Set(replaced.flatMap(({ claim }) => claim.formerTag ?? []));
  return replaced.filter(({ tag }) => !formerTags.has(tag));
}

/** The scraps that nobody has taken back. A replacement opens the serial again, for a new board. */
export function scrapsIn(history: History): Fact[] {
  const verdicts = ofKind(history.facts, "verdict");
  const scraps = verdicts.filter(({ verdict }) => verdict === "scrap");
  const takenBack = verdicts.filter(({ verdict }) => verdict !== "scrap");
  return history.unknownTo([...takenBack, ...ofKind(history.facts, "replace")], scraps);
}

/** The pass that counts. It is undefined unless every fact that may have come last is a pass that left the same. */
export function passOf({ latest }: Unit): FactOf<"attempt"> | undefined {
  const passes = latest.filter(isPass);
  const isAgreed = passes.length === latest.length && passes.every(({ result }) => result === passes[0]?.result);
  return isAgreed ? passes.at(-1) : undefined;
}

/** The failure that counts. It is undefined unless every fact that may have come last is one. */
export function failureOf({ latest }: Unit): FactOf<"attempt"> | undefined {
  const failures = ofKind(latest, "attempt").filter(({ outcome }) => outcome === "fail");
  return failures.length === latest.length ? failures.at(-1) : undefined;
}

export function macsOn({ facts }: Pick<Unit, "facts">): string[] {
  const macs = ofKind(facts, "claim").flatMap(({ ownMac, givenMac }) => [ownMac, givenMac]);
  return [...new Set(macs)].filter((mac) => mac !== null);
}

/** The SHA-256 of each certificate and public key that the unit was ever to get. */
export function certificatesOn({ facts }: Pick<Unit, "facts">): string[] {
  return [...new Set(ofKind(facts, "certificates").flatMap(({ certificates }) => certificates))];
}

/** The units that may be out in the world with the serial on them. */
export function carriersAmong(units: readonly Unit[]): Unit[] {
  return units.filter(({ isWritten, hasEnded }) => isWritten && !hasEnded);
}

/** The MACs, certificates and keys of those units, which no unit with another serial may have. */
export function marksOf(units: readonly Unit[]): string[] {
  return [...new Set(carriersAmong(units).flatMap((unit) => [...macsOn(unit), ...certificatesOn(unit)]))];
}
