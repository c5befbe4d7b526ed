import type { Listeners } from "../../link/listeners.ts";
import type { Problem } from "../../protocol/failure.ts";
import type { AttemptRecord, Outcome } from "../records/record.ts";
import type { RowList } from "../roster/row-list.ts";
import type { Basis, Fact, FactOf, LabelPrint, Verdict } from "./facts.ts";
import type { LedgerIdentity } from "./identity.ts";
import type { Standing } from "./standing.ts";

/** The most rows that a station may hold of a shared ledger. */
export const RESERVE_LIMIT = 10_000;

export interface LedgerRow {
  serial: string;
  mac: string | null;
  /** Never a secret column. */
  values: Record<string, string>;
}

export type LedgerRows = RowList<LedgerRow>;

export interface LedgerRoster {
  /** A hash of the rows. */
  id: string;
  name: string;
  rows: LedgerRows;
  /** Only a shared ledger's rosters belong to a product, or are retired. */
  product?: string;
  retiredBy?: string;
}

/**
 * - `claimed`: the row is set aside, and a unit with its MAC may still take it over under a new tag.
 * - `written`: the unit with the tag may carry the row's values. Only that unit gets the row again.
 * - `passed`: its last attempt passed.
 * - `scrapped`, `released`: a person has said that the row is never, or may once more, be given out. The row of a unit that
 *   was revoked or replaced is closed as a scrapped one is, and `closedBy` says so.
 */
export const CLAIM_STATES = ["claimed", "written", "passed", "scrapped", "released"] as const;
export type ClaimState = (typeof CLAIM_STATES)[number];

/** What the facts of a serial add up to. Whether its unit may ship is not said here, but by its standing. */
export interface Claim {
  serial: string;
  /** The random value by which the unit is known again. It is kept in one of the unit's stored keys. */
  tag: string;
  /** The MAC that the unit came with. Null if that was erased. */
  ownMac: string | null;
  /** The MAC that the station gives it. Null if it keeps its own. */
  givenMac: string | null;
  state: ClaimState;
  /** Once true, the unit may have been shipped, and the row can never be released. */
  everPassed: boolean;
  /** The last one that had its unit. */
  station: string;
  at: string;
  settled?: { verdict: Verdict; by: string; at: string };
  /** The row's free columns, as its unit was given them. */
  values?: Record<string, string>;
  /** The SHA-256 of each certificate, and of each public key, that no other unit may have. */
  certificates?: string[];
  /** The step that found its unit bad, if the last attempt ended so. */
  failed?: string;
  /** Oldest first. Every one after the first is a reprint. */
  labels?: LabelPrint[];
  /** Why its unit is held. */
  hold?: string;
  closedBy?: RevocationKind;
  /** All that the serial has had, oldest first. */
  revocations?: Revocation[];
  /** The boards that must never have the serial again. */
  replacedBoards?: { tags: string[]; macs: string[] }[];
}

export const REVOCATION_KINDS = ["revoke", "replace"] as const;
export type RevocationKind = (typeof REVOCATION_KINDS)[number];
export const REASON_LIMIT = 200;

/** A person has revoked a unit, or has said that a new board takes its place. */
export interface Revocation {
  kind: RevocationKind;
  /** Of the claim that the person looked at, so that a repeat cannot hit the new board. */
  tag: string;
  reason: string;
  by: string;
  at: string;
}

export interface RevocationRequest extends Revocation {
  serial: string;
}

export interface LabelNote {
  serial: string;
  tag: string;
  print: LabelPrint;
}

export interface ClaimRequest {
  roster: string;
  /** A new random tag, for use if the unit needs one. Repeating a request with it gives the same claim. */
  freshTag: string;
  /** What the unit shows. The MAC is null if it is erased. */
  mac: string | null;
  tag: string | null;
  /** The unit has lost `tag` during this very attempt, and is to get the fresh one. */
  lostTag?: boolean;
  /** Refuses a unit whose tag the ledger has never had. Without it, such a unit counts as a new one. */
  checkTag?: boolean;
  /** The row that was scanned. Without it, the next free one. */
  serial?: string;
  givesMac: boolean;
  /** A shared ledger refuses one that is not approved. */
  basis?: Basis;
  station: string;
  at: string;
}

export interface CertificateRequest {
  serial: string;
  tag: string;
  /** As in `Claim`. */
  certificates: readonly string[];
}

/** The hashes of the certificates and public keys that a row's unit alone is to get. */
export type CertificatesOf = (serial: string) => readonly string[];

export interface Refusal {
  refused:
    | ("exhausted" | "not-in-roster" | "taken" | "other-row" | "look-alike" | "mac-conflict" | "scrapped" | "stale")
    | ("foreign-tag" | "lost-tag" | "unknown-tag" | "certificate-taken" | "revoked" | "replaced")
    /** Only a shared ledger gives these. */
    | ("reserved" | "elsewhere" | "needs-ledger" | "reserve-spent" | "certificate-unchecked" | "not-approved")
    | "restoring";
  /** The row that it is about. */
  serial?: string;
  /** The other station that holds it, or the stations that a restored ledger waits for. */
  station?: string;
  /** The row that has the certificate. */
  other?: string;
  /** The ledger that the unit's tag names. */
  ledger?: string;
  /** Why the station's basis is not approved. */
  reason?: string;
}

export interface Settlement {
  serial: string;
  /** Of the claim that the person looked at, so that a repeat cannot hit a later one. */
  tag: string;
  verdict: Verdict;
  by: string;
  at: string;
}

export interface ClaimFilter {
  serial?: string;
  inDoubt?: boolean;
}

export interface RecordFilter {
  text?: string;
  outcome?: Outcome;
  serial?: string;
  /** Attempts that started at this time or later, and before that one. Both are in UTC. */
  since?: string;
  until?: string;
}

export interface RecordPage {
  /** Newest first. */
  records: AttemptRecord[];
  /** The `before` of the next page, if there may be one. */
  next?: number;
  /** Why a pass among them must not be shipped, by the record's id. */
  holds?: Record<string, string>;
}

/** Whether a roster's contradiction of a claim in this field is only worth a warning. */
export type Tolerance = (claim: Claim, field: string | undefined) => boolean;

/** What a station is about to run. */
export interface Announcement extends Omit<Basis, "roster"> {
  /** The profile's name. */
  profile: string;
  /** The id of a roster that has been added. */
  roster: string;
  /** How many rows to hold for an outage. */
  reserve: number;
  byScan: boolean;
  certificatesOf?: CertificatesOf;
}

/** On what terms a station may run what it has announced. There are none where nobody approves. */
export interface Terms {
  basis?: Basis;
  /** Why the basis may no longer be used, as far as the station has heard. */
  whyNotApproved?(): Promise<string | undefined>;
}

/** The programs with which a ledger signs certificates for its stations. */
export interface LedgerSigners {
  /** True in an outage too, since the station then waits for the ledger. */
  mayHave(name: string): Promise<boolean>;
  /** Gives PEM. It waits for the end of an outage. */
  sign(request: { serial: string; tag: string; basis: Basis; csr: string }, signal?: AbortSignal): Promise<string>;
}

/** What a station asks of the others that use its ledger: the admins, the other stations and the service. */
export interface Line {
  /** The name under which the ledger knows a station that calls itself so. */
  nameOf(station: string): string;
  /** Whether this station has to see to a claim's unit. */
  answersFor(claim: Claim): boolean;
  /** Whether answers come from a copy just now, and so may be out of date. */
  isOffline(): boolean;
  /** Gets in touch now. Gives the reason if the station is turned away. */
  checkIn(): Promise<Problem | undefined>;
  /** Calls back when an admin has changed what is approved. Gives the function that stops that. */
  onApprovals(listener: () => void): () => void;
  /** The time by a clock that is trusted more than this computer's, if one answers. */
  time(): Promise<number | undefined>;
  /** For the roster of an approved product. */
  tolerance(): Promise<Tolerance>;
  /** Refuses what is not approved. */
  announce(announcement: Announcement): Promise<Terms>;
  readonly signers?: LedgerSigners;
}

/**
 * Which unit has which row, and what was done to it. Every call is atomic, is durable once it returns, and may be
 * repeated if its answer was lost. A call throws only if the ledger itself fails.
 */
export interface Ledger {
  readonly line: Line;
  /** What this station itself has done, to be read. */
  readonly own: Ledger;
  /** Undefined if it has none yet and `create` is not set, or if a station that is offline has never heard it. */
  identity(options?: { create?: boolean }): Promise<LedgerIdentity | undefined>;
  /** With a product, a shared ledger takes it for one of that product's rosters, and no other. */
  addRoster(roster: LedgerRoster, product?: string): Promise<void>;
  rosters(): AsyncIterable<LedgerRoster>;
  /** Gives a unit its own row again, or else a free one. */
  claim(request: ClaimRequest): Promise<Claim | Refusal>;
  /** What these claims would give, one after the other. It stores nothing, not even the roster. */
  preview(roster: LedgerRoster, requests: readonly ClaimRequest[]): Promise<(Claim | Refusal)[]>;
  /**
   * Says that the unit holds the tag and is about to be written to. False if the row is no longer its own. A claim that
   * has passed is put back in doubt only while an attempt with its tag has begun and not finished.
   */
  confirm(serial: string, tag: string): Promise<boolean>;
  /** Gives certificates to a claim before they are sent to its unit. It refuses if another row has one of them. */
  claimCertificates(request: CertificateRequest): Promise<Refusal | undefined>;
  /** Adds a print to a claim, or adds to what is known of it. False unless the unit may ship. */
  noteLabel(note: LabelNote): Promise<boolean>;
  /** False, and nothing is stored, if no unit with this tag has ever had the serial. */
  noteChange(fact: FactOf<"change">): Promise<boolean>;
  /** False if the claim is not the one named, or may not be settled so. */
  settle(settlement: Settlement): Promise<boolean>;
  /** False if the claim is not the one named, or if it has been done already. A shared ledger needs an admin. */
  revoke(request: RevocationRequest): Promise<boolean>;
  claims(filter?: ClaimFilter): Promise<Claim[]>;
  /** Those of these serials, or of all. A serial that no unit was ever to get has none. */
  standings(serials?: readonly string[]): Promise<Standing[]>;
  /** Those of these serials, or of all. A serial's facts come together. */
  facts(serials?: readonly string[]): Promise<Fact[]>;
  /** Tells of claims that other stations and people have changed, if this ledger hears of them. */
  readonly news?: Listeners<readonly Claim[]>;
  /** Keeps the record that is to stand for an attempt if it never finishes. */
  begin(draft: AttemptRecord): Promise<void>;
  unfinished(): Promise<AttemptRecord[]>;
  /** False, and nothing is stored, if the attempt has another record, or passes a unit whose row is not confirmed. */
  finish(record: AttemptRecord, capture?: Uint8Array): Promise<boolean>;
  records(query: RecordFilter & { before?: number; limit: number }): Promise<RecordPage>;
  record(id: string): Promise<AttemptRecord | undefined>;
  capture(id: string): Promise<Uint8Array | undefined>;
  close(): Promise<void>;
}

export function isInDoubt({ state }: Claim): boolean {
  return state === "claimed" || state === "written";
}

/** Its serial waits for a new board. */
export function isReplaced({ closedBy }: Claim): boolean {
  return closedBy === "replace";
}

/** Its unit was written, and then found bad. */
export function hasFailed({ state, failed }: Claim): boolean {
  return state === "written" && failed !== undefined;
}
