import { formatCount } from "../../protocol/units.ts";
import { FINDINGS_LIMIT, type Finding, Invalid, quoted } from "../findings.ts";
import { allRecords } from "../records/search.ts";
import { indexOfNames } from "../roster/column-index.ts";
import { indexed, numberKey, withoutZeros } from "../roster/find-rows.ts";
import { type Roster, type RosterRow, serialKey } from "../roster/roster.ts";
import type { CertificatesOf, Claim, Ledger, Tolerance } from "./ledger.ts";
import { macsOf } from "./rules/claim-table.ts";

export interface RosterCheck {
  /** The claims on the roster's rows. */
  claims: Claim[];
  warnings: Finding[];
}

interface Comparison {
  roster: Roster;
  /** The rows that may have the serial or a MAC of a claim, in their order. No other can contradict those. */
  near: readonly RosterRow[];
  /** Their positions. */
  places: readonly number[];
  /** Every claim that is not released, by the key of its serial. */
  held: ReadonlyMap<string, Claim>;
  /** The roster's rows that are claimed, by the key of their serial. */
  rows: ReadonlyMap<string, RosterRow>;
  /** `claim` is the one that the roster contradicts. */
  refuse(claim: Claim, finding: Finding): void;
  /** Of the warnings with one subject, the first stands for all. */
  warn(subject: string, finding: Finding): void;
}

function rowsAt({ rows }: Roster, positions: readonly number[]): RosterRow[] {
  return Array.from(Uint32Array.from(new Set(positions)).sort(), (position) => rows.at(position) as RosterRow);
}

function compareMacs({ near, held, refuse }: Comparison): void {
  const byMac = new Map([...held.values()].flatMap((claim) => macsOf(claim).map((mac) => [mac, claim] as const)));
  for (const { serial, mac, line } of near) {
    if (!mac) continue;
    const [claim, holder] = [held.get(serialKey(serial)), byMac.get(mac)];
    if (holder && holder !== claim)
      refuse(holder, { line, field: "mac", message: `In the ledger, ${mac} belongs to ${holder.serial}.` });
    else if (claim?.givenMac && claim.givenMac !== mac)
      refuse(claim, { line, field: "mac", message: `In the ledger, ${serial} has the MAC ${claim.givenMac}.` });
  }
}

function compareSerials({ near, held, rows, refuse, warn }: Comparison): void {
  const byNumber = new Map([...held].map(([key, claim]) => [withoutZeros(key), claim]));
  for (const { serial, line } of near) {
    const key = serialKey(serial);
    const twin = held.has(key) ? undefined : byNumber.get(withoutZeros(key));
    if (!twin) continue;
    const message = `${serial} differs only in its leading zeros from ${twin.serial}, which a unit already has.`;
    // A roster that lists both means them to be two units.
    if (rows.has(serialKey(twin.serial))) warn("zeros", { line, field: "serial", message });
    else refuse(twin, { line, field: "serial", message: `${message} Keep the column as text in the spreadsheet.` });
  }
}

function compareCertificates({ roster, held, refuse }: Comparison, certificatesOf: CertificatesOf): void {
  const owners = new Map(
    [...held.values()].flatMap((claim) => (claim.certificates ?? []).map((hash) => [hash, claim])),
  );
  if (owners.size === 0) return;
  for (const { serial, line } of roster.rows) {
    const own = held.get(serialKey(serial));
    const other = certificatesOf(serial)
      .map((hash) => owners.get(hash))
      .find((owner) => owner && owner !== own);
    if (other)
      refuse(other, {
        line,
        message: `In the ledger, the certificate or key of ${serial} belongs to ${other.serial}.`,
      });
  }
}

async function compareColumn(
  { roster, places, held, rows, refuse, warn }: Comparison,
  field: string,
  place: number,
): Promise<void> {
  const cellOf = ({ cells }: RosterRow): string => cells[place] ?? "";
  const givenTo = (claim: Claim | undefined): string | undefined =>
    claim?.values && claim.state !== "scrapped" && Object.hasOwn(claim.values, field) ? claim.values[field] : undefined;
  /** Null where several units have the value. */
  const owners = new Map<string, Claim | null>();
  for (const claim of held.values()) {
    const value = givenTo(claim);
    if (value) owners.set(value, owners.has(value) ? null : claim);
  }
  if (owners.size === 0) return;
  const names = await indexOfNames(roster, field);
  const withGivenNames = names ? [...owners.keys()].flatMap((value) => names.candidates(value)) : [];

  for (const row of rowsAt(roster, [...places, ...withGivenNames])) {
    const [{ serial, line }, cell, own] = [row, cellOf(row), held.get(serialKey(row.serial))];
    const given = givenTo(own);
    if (given === cell) continue;
    const owner = names ? owners.get(cell) : undefined;
    const ownersRow = owner ? rows.get(serialKey(owner.serial)) : undefined;
    const taken = `${serial} would get ${quoted(cell)}, which the unit ${owner?.serial} already has.`;
    const changed = `The unit ${serial} was given ${quoted(given ?? "")}, but the roster now says ${quoted(cell)}.`;
    if (owner && ownersRow && cellOf(ownersRow) !== cell)
      refuse(owner, {
        line,
        field,
        message: `${taken} Check whether cells were exchanged or sorted apart from their rows.`,
      });
    else if (own && given !== undefined && withoutZeros(given) === cell)
      refuse(own, { line, field, message: `${changed} Keep the column as text in the spreadsheet.` });
    else if (owner) warn(`taken ${field}`, { line, field, message: taken });
    else if (given !== undefined) warn(`changed ${field}`, { line, field, message: changed });
  }
}

/** A claim of release 0.1.0 does not say which values its unit got, so the unit's last record is asked. */
async function addRecordedValues(ledger: Ledger, held: Map<string, Claim>, keys: Iterable<string>): Promise<void> {
  const lacking = new Set([...keys].filter((key) => held.has(key) && !held.get(key)?.values));
  if (lacking.size === 0) return;
  for await (const { unit } of allRecords(ledger)) {
    const key = serialKey(unit.serial ?? "");
    const claim = held.get(key);
    if (claim?.tag !== unit.tag || !lacking.delete(key)) continue;
    held.set(key, { ...claim, values: unit.values });
    if (lacking.size === 0) return;
  }
}

/** Compares a roster with the rows that units already have. One that contradicts the ledger is refused. */
export async function checkRoster(
  ledger: Ledger,
  roster: Roster,
  certificatesOf?: CertificatesOf,
  isTolerated?: Tolerance,
): Promise<RosterCheck> {
  const all = (await ledger.claims()).filter(({ state }) => state !== "released");
  if (all.length === 0) return { claims: [], warnings: [] };
  const held = new Map(all.map((claim) => [serialKey(claim.serial), claim]));
  const { indexes } = indexed(roster.rows);
  const places = all.flatMap((claim) => [
    ...indexes.serial().candidates(numberKey(claim.serial)),
    ...macsOf(claim).flatMap((mac) => indexes.mac().candidates(mac)),
  ]);
  const near = rowsAt(roster, places);
  const rows = new Map<string, RosterRow>();
  for (const row of near) if (held.has(serialKey(row.serial))) rows.set(serialKey(row.serial), row);
  const claims = [...rows.keys()].flatMap((key) => held.get(key) ?? []);
  if (roster.columns.length > 0) await addRecordedValues(ledger, held, rows.keys());

  const faults: Finding[] = [];
  const warned = new Map<string, { first: Finding; count: number }>();
  const comparison: Comparison = {
    roster,
    near,
    places,
    held,
    rows,
    refuse(claim, finding) {
      if (isTolerated?.(claim, finding.field)) comparison.warn(`contradicted ${finding.field}`, finding);
      else if (faults.length < FINDINGS_LIMIT) faults.push(finding);
    },
    warn(subject, finding) {
      const { first, count } = warned.get(subject) ?? { first: finding, count: 0 };
      warned.set(subject, { first, count: count + 1 });
    },
  };
  compareSerials(comparison);
  compareMacs(comparison);
  for (const [place, column] of roster.columns.entries()) await compareColumn(comparison, column, place);
  if (certificatesOf) compareCertificates(comparison, certificatesOf);
  if (faults.length > 0) throw new Invalid(roster.name, faults);
  const warnings = [...warned.values()].map(({ first, count }) =>
    count === 1 ? first : { ...first, message: `${first.message} Rows like this: ${formatCount(count)}.` },
  );
  return { claims, warnings };
}
