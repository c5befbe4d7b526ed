import { sha256 } from "@noble/hashes/sha2.js";
import { toHex } from "../../protocol/bytes.ts";
import { utf8 } from "../../protocol/text.ts";
import type { ChangeNote } from "../change/note.ts";
import type { Approval, AttemptRecord, Outcome } from "../records/record.ts";
import { serialKey } from "../roster/roster.ts";
import { randomId } from "../run/tag.ts";

/** What a station makes its units from. */
export interface Basis {
  /** Of the profile. */
  hash: string;
  /** As the shared ledger knows it. A station with a ledger of its own has none. */
  roster?: string;
  approval?: Approval;
}

export const VERDICTS = ["release", "scrap", "same-unit"] as const;
export type Verdict = (typeof VERDICTS)[number];

/** One print of a unit's label. It is stored before the label is printed, so there is no label that the ledger lacks. */
export interface LabelPrint {
  id: string;
  at: string;
  station: string;
  operator: string;
  product: string;
  printer: string;
  /** Why it was printed again. */
  reason?: string;
  /** Why the printer did not take it. */
  problem?: string;
  /** A hash of what is on the label. */
  digest?: string;
  /** When the printer took it. */
  sentAt?: string;
  scannedAt?: string;
}

/** What gives a fact its place among the others. */
export interface Stamp {
  id: string;
  /** The ids of the newest facts about its serial that its author knew. Nothing else decides an order. */
  knew: string[];
  /** By its author's clock. It is only shown. */
  at: string;
}

interface Head extends Stamp {
  serial: string;
  /** Of the unit that it is about. */
  tag: string;
  /** A station, or a person. */
  by: string;
}

/** What each kind of fact says. */
interface Bodies {
  /** The serial is set aside for a unit, or the unit has come to another station. */
  claim: {
    ownMac: string | null;
    givenMac: string | null;
    values?: Record<string, string>;
    /** The tag that the same unit had before. */
    formerTag?: string;
    /** No shared ledger gave it: the station was offline, or has a ledger of its own. */
    offline?: true;
  };
  /** An attempt is about to write to the unit. */
  write: object;
  certificates: { certificates: string[] };
  /** A shared ledger's signer has signed this certificate for a station. It is DER in Base64. */
  signature: { certificate: string };
  /** An attempt has ended. The fact has the id of its record. */
  attempt: {
    outcome: Outcome;
    basis: Basis;
    /** A hash of what a pass has left on the unit. */
    result?: string;
    values?: Record<string, string>;
    /** The step that found the unit bad. */
    failed?: string;
    simulated?: true;
  };
  /** A shared ledger has held a pass against what is approved. With a problem, this is a flag. */
  approval: { record: string; problem?: string };
  label: { print: LabelPrint };
  /** A step of a change to a unit that has passed. */
  change: ChangeNote;
  verdict: { verdict: Verdict };
  /** No certificate of the serial's unit may be trusted any more, and the unit is refused. */
  revoke: { reason: string };
  /** The same, and the next new board that is scanned with the serial gets it. */
  replace: { reason: string };
  /** An admin has looked into the holds, and this tag's unit keeps the serial. `others` share a MAC or a key with it. */
  clear: { others: string[] };
  /** A conflict that an earlier release had raised, and that was still open. */
  conflict: { message: string };
}

export type FactKind = keyof Bodies;
export type FactOf<Kind extends FactKind> = Head & { kind: Kind } & Bodies[Kind];
/** Something that has happened to a serial. It is never changed. */
export type Fact = { [Kind in FactKind]: FactOf<Kind> }[FactKind];

export type FactBody = { [Kind in FactKind]: { kind: Kind } & Bodies[Kind] }[FactKind];

/** Who adds a fact. Without a stamp, the fact knows of all that the ledger has. */
export interface Author {
  by: string;
  stamp?: Stamp;
  /** The time to show, if it is not now. */
  at?: string;
}

export function factOf({ serial, tag }: Pick<Head, "serial" | "tag">, body: FactBody, by: string, stamp: Stamp): Fact {
  return { id: stamp.id, knew: stamp.knew, at: stamp.at, serial, tag, by, ...body };
}

/** Whether a station can come to this fact without its ledger, and without a person. */
export function isStationsFact({ kind }: Fact): boolean {
  if (kind === "change") return true;
  return kind === "claim" || kind === "write" || kind === "certificates" || kind === "attempt" || kind === "label";
}

/** The same for the same parts, so that two ledgers which come to one fact give it one id. */
export function digestOf(...parts: unknown[]): string {
  return toHex(sha256(utf8(JSON.stringify(parts))).subarray(0, 16));
}

export function ofKind<Kind extends FactKind>(facts: readonly Fact[], kind: Kind): (Fact & FactOf<Kind>)[] {
  return facts.filter((fact): fact is Fact & FactOf<Kind> => fact.kind === kind);
}

export function isPass(fact: Fact): fact is FactOf<"attempt"> {
  return fact.kind === "attempt" && fact.outcome === "pass";
}

export function grouped(facts: Iterable<Fact>, keyOf: (fact: Fact) => string): Map<string, Fact[]> {
  const groups = new Map<string, Fact[]>();
  for (const fact of facts) {
    const key = keyOf(fact);
    if (groups.get(key)?.push(fact) === undefined) groups.set(key, [fact]);
  }
  return groups;
}

/** By the key of their serial. */
export function bySerial(facts: Iterable<Fact>): Map<string, Fact[]> {
  return grouped(facts, ({ serial }) => serialKey(serial));
}

/** One serial's facts, each once and after all that it knew. The order in which they are given makes no difference. */
export function inOrder(facts: readonly Fact[]): Fact[] {
  const left = new Map<string, Fact>();
  for (const fact of facts) {
    const same = left.get(fact.id);
    if (!same || JSON.stringify(fact) < JSON.stringify(same)) left.set(fact.id, fact);
  }
  const ordered: Fact[] = [];
  /** The next one is at the end. A fact comes up a second time, as itself, once all that it knew has its place. */
  const waiting: (string | Fact)[] = [...left.keys()].sort().reverse();
  for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
    if (typeof next !== "string") {
      ordered.push(next);
      continue;
    }
    const fact = left.get(next);
    left.delete(next);
    if (fact) waiting.push(fact, ...fact.knew.toReversed());
  }
  return ordered;
}

/** One serial's facts, and which of them is later than which. */
export class History {
  readonly facts: Fact[];
  readonly #places: Map<string, number>;

  constructor(facts: readonly Fact[]) {
    this.facts = inOrder(facts);
    this.#places = new Map(this.facts.map(({ id }, place) => [id, place]));
  }

  /** The ids of all that these facts knew of, also by way of others. It does not look behind the fact at `fromPlace`. */
  knownTo(facts: readonly Fact[], fromPlace = -1): Set<string> {
    const known = new Set(facts.flatMap(({ knew }) => knew));
    for (const id of known) {
      const place = this.#places.get(id) ?? -1;
      if (place > fromPlace) for (const earlier of this.facts[place]?.knew ?? []) known.add(earlier);
    }
    return known;
  }

  /** Those of these facts that none of the `later` ones knew of. */
  unknownTo<Kept extends Fact>(later: readonly Fact[], facts: readonly Kept[]): Kept[] {
    const first = facts.reduce((least, { id }) => Math.min(least, this.#places.get(id) ?? 0), this.facts.length);
    const known = this.knownTo(later, first);
    return facts.filter(({ id }) => !known.has(id));
  }

  newest<Kept extends Fact>(facts: readonly Kept[]): Kept[] {
    return this.unknownTo(facts, facts);
  }
}

/** What a new fact names. The newest work on the unit is named too, so its order shows even where another fact is missing. */
export function newestIds(facts: readonly Fact[]): string[] {
  const history = new History(facts);
  const work = history.facts.filter(({ kind }) => kind === "write" || kind === "attempt");
  return [...new Set([...history.newest(history.facts), ...history.newest(work)].map(({ id }) => id))];
}

export function stampAfter(facts: readonly Fact[], at = new Date().toISOString()): Stamp {
  return { id: randomId(), knew: newestIds(facts), at };
}

export function basisOf({ profile, roster, approval }: AttemptRecord): Basis {
  return { hash: profile.hash, ...(roster && { roster }), ...(approval && { approval }) };
}

/** Undefined if the attempt had no row, or if the record only stands in for one that never finished. */
export function attemptFact(record: AttemptRecord, knew: string[]): FactOf<"attempt"> | undefined {
  const { id, unit, station, startedAt, outcome, failure, identity, certificates } = record;
  const { serial, tag, mac, values } = unit;
  if (serial === null || tag === null || (record.durationMs === null && outcome === "aborted")) return undefined;
  const basis = basisOf(record);
  const given = [basis.hash, basis.approval, mac, values, identity, certificates?.map((each) => each.sha256)];
  return {
    id,
    knew,
    at: startedAt,
    serial,
    tag,
    by: station,
    kind: "attempt",
    outcome,
    basis,
    ...(outcome === "pass" && { result: digestOf(given) }),
    ...(outcome === "pass" && Object.keys(values).length > 0 && { values }),
    ...(outcome === "fail" && failure && { failed: failure.step }),
    ...(unit.simulated && { simulated: true }),
  };
}

export function approvalOf({ id: record, serial, tag, by, at }: FactOf<"attempt">, problem?: string): Fact {
  const id = digestOf("approval", record, problem);
  return { id, knew: [record], at, serial, tag, by, kind: "approval", record, ...(problem && { problem }) };
}
