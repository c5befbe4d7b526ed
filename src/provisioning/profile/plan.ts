import { sha256 } from "@noble/hashes/sha2.js";
import { toHex } from "../../protocol/bytes.ts";
import { Failure, isFailure } from "../../protocol/failure.ts";
import { FIRST_USER_KEY, isSecretPsKey, PS_CAPACITY, psSpaceUsed } from "../../protocol/ps-keys.ts";
import { utf8 } from "../../protocol/text.ts";
import { FINDINGS_LIMIT, type Finding, Invalid, quoted } from "../findings.ts";
import type { Issuer } from "../identity/issue.ts";
import { checkedAttribute, largestValuesOf } from "../identity/settings.ts";
import { fitChecker, textOf } from "../label/layout.ts";
import { contentOf } from "../label/settings.ts";
import type { Approval } from "../records/record.ts";
import { countMacs, indexed, rowWithMac, rowWithSerial } from "../roster/find-rows.ts";
import { type Roster, type RosterRow, serialKey, valuesOf, withColumns } from "../roster/roster.ts";
import { firstOf } from "../roster/row-list.ts";
import { TAG_SIZE } from "../run/tag.ts";
import { headingsOf, kindOf, type Test, templatesOf } from "../run/tests/list.ts";
import type { UnitTest } from "../run/tests/test-kind.ts";
import { alreadyOwned, checkNotExpired, checkSubject, identitiesOf, ownCertificatesOf } from "./certificate-rules.ts";
import type { Path } from "./fields.ts";
import { type Form, formsOf, keyBytes } from "./key-value.ts";
import { type CertificateSource, ProfileFiles, type ReadFile, type UnitCertificate } from "./profile-files.ts";
import type { ReadProfile } from "./read-profile.ts";
import { columnWarnings, secretColumnErrors } from "./roster-fit.ts";
import { RowChecks } from "./row-checks.ts";
import type { Profile } from "./schema.ts";
import type { CertificateStep } from "./settings/certificates.ts";
import { holdsSecret } from "./slots.ts";
import { fill, fillerOf, referencesIn } from "./template.ts";

/** Stands for the MAC of a unit that keeps its own. */
export const WIDEST_MAC = "aa:aa:aa:aa:aa:aa";

export interface UnitKey {
  key: number;
  value: Uint8Array;
  secret: boolean;
}

/** What one roster row makes of the profile. */
export interface Recipe {
  /** Without secret columns. */
  values: Record<string, string>;
  /** The cells of those columns. */
  secretValues: string[];
  keys: UnitKey[];
  certificates: UnitCertificate[];
  /** The SHA-256 of each certificate, and of each public key, that no other unit may have. */
  ownCertificates: string[];
  tests: UnitTest[];
  /** Of the certificate that the station makes. It is empty if the profile has no identity. */
  subject: Record<string, string>;
}

/** A profile with its files, its secrets and a roster, checked for every row. */
export interface Plan {
  profile: Profile;
  written: ReadProfile["written"];
  hash: string;
  tagKey: number;
  /** Whether a key may hold a secret. Another profile may have put one in any user key that this one does not set. */
  mayBeSecret(key: number): boolean;
  image?: Uint8Array;
  issue?: Issuer;
  /** Without secret columns. */
  roster: Roster;
  /** The files that it uses, by path, as they may be stored and published. One that holds a private key is null. */
  files: ReadonlyMap<string, Uint8Array | null>;
  /** Set if it was made from a published product. */
  approval?: Approval;
  warnings: Finding[];
  hasRow(serial: string): boolean;
  /** As `ownCertificates` in the row's recipe. It is left out if no row has any. */
  certificatesOf?(serial: string): string[];
  /** Refuses a unit that keeps its own MAC, if the certificates go by the MAC and the roster does not list that one. */
  checkKeptMac(mac: string, serial?: string): void;
  /** `mac` is the one that the unit leaves with, which need not be its row's. */
  recipeFor(serial: string, mac?: string | null): Recipe;
}

export interface Supplies {
  roster: Roster;
  secrets: ReadonlyMap<string, string>;
  readFile: ReadFile;
}

function missingSupplies({ slots, profile, at }: ReadProfile, { roster, secrets }: Supplies): Finding[] {
  const columns = ["serial", "mac", ...roster.columns];
  const findings = slots.flatMap(({ path, template }) =>
    referencesIn(template).flatMap(({ from, name }) => {
      if (from === "secret") return secrets.get(name) ? [] : [at(path, `The secret ${name} has not been given.`)];
      return columns.includes(name)
        ? []
        : [at(path, `The roster has no column ${quoted(name)}. It has ${columns.join(", ")}.`)];
    }),
  );
  const lacksMacs = profile.mac === "roster" && countMacs(roster.rows) < roster.rows.length;
  const bare = lacksMacs && firstOf(roster.rows, ({ mac }) => mac === null);
  return bare ? [...findings, at(["mac"], `${describeRow(bare)} has no MAC.`)] : findings;
}

function roomFor(keys: readonly UnitKey[]): number {
  return psSpaceUsed(keys.map(({ value }) => value));
}

function describeRow({ serial, line }: RosterRow): string {
  return line ? `${serial} (roster line ${line})` : serial;
}

/** Checks all that can be checked before a unit is touched. */
export async function makePlan(read: ReadProfile, supplies: Supplies): Promise<Plan> {
  const { profile, needs, at } = read;
  const { secrets } = supplies;
  const rows = indexed(supplies.roster.rows);
  const roster = { ...supplies.roster, rows };
  const missing = [...secretColumnErrors(read, roster), ...missingSupplies(read, { ...supplies, roster })];
  if (missing.length > 0) throw new Invalid(read.file, missing);

  const checks = new RowChecks(read, rows);
  const files = new ProfileFiles(checks.noting(supplies.readFile));
  const keySteps = (profile.keys ?? []).map((step, index) => {
    const [key, form] = [read.keys[index] as number, formsOf(step)[0] as Form];
    const template = String(step[form]);
    return { key, form, template, secret: isSecretPsKey(key) || holdsSecret(template, needs) };
  });
  const testSteps = headingsOf(profile.tests ?? []).map((test) => ({ ...test, templates: templatesOf(test.settings) }));
  const { identity } = profile;
  const fixedRoom = psSpaceUsed([new Uint8Array(TAG_SIZE), new Uint8Array(6), ...largestValuesOf(identity)]);
  const fillers = new Map(read.slots.map(({ template }) => [template, fillerOf(template)]));
  const places = new Map(roster.columns.map((column, place) => [column, place]));
  /** The field that is being worked out, for when it is refused. */
  let path: Path = [];

  function filled(row: RosterRow, template: string, ...field: PropertyKey[]): string {
    path = field;
    return (fillers.get(template) ?? fillerOf(template))(({ from, name }) => {
      if (from === "secret") return secrets.get(name) as string;
      const value = name === "serial" || name === "mac" ? row[name] : row.cells[places.get(name) as number];
      if (!value) throw new Failure("input", `The column ${name} is empty.`);
      return value;
    });
  }

  function sourceOf(row: RosterRow, step: CertificateStep, index: number): CertificateSource {
    const field = (name: "file" | "privateKey" | "password"): string | undefined =>
      step[name] && filled(row, step[name], "certificates", index, name);
    return {
      password: field("password"),
      privateKey: field("privateKey"),
      file: field("file") as string,
      inRam: step.store === "ram",
    };
  }

  function recipeOf(
    listed: RosterRow,
    mac?: string | null,
  ): Omit<Recipe, "values" | "secretValues" | "ownCertificates"> {
    const row = { ...listed, mac: mac ?? listed.mac ?? WIDEST_MAC };
    const keys = keySteps.map(({ key, form, template, secret }, index) => ({
      key,
      secret,
      value: keyBytes(key, form, filled(row, template, "keys", index, form)),
    }));
    path = ["keys"];
    const used = fixedRoom + roomFor(keys);
    if (used > PS_CAPACITY)
      throw new Failure("input", `The keys take about ${used} bytes, and the store has ${PS_CAPACITY}.`);
    const tests = testSteps.map(({ name, settings, templates }, index): UnitTest => {
      const values = templates.map(({ field, template, read }) => [
        field,
        read(filled(row, template, "tests", index, field)),
      ]);
      return { name, settings, filled: Object.fromEntries(values) };
    });
    const all = (profile.certificates ?? []).flatMap(
      (step, index) => files.loaded(sourceOf(listed, step, index)) ?? [],
    );
    // Chains share their authorities, and the module takes a certificate only once.
    const certificates = all.flatMap((certificate, index) => {
      const copies = all.filter(({ sha256 }) => sha256 === certificate.sha256);
      if (all.findIndex(({ sha256 }) => sha256 === certificate.sha256) < index) return [];
      return [{ ...certificate, key: copies.find(({ key }) => key)?.key }];
    });
    const subject = Object.entries(identity?.subject ?? {}).map(([type, template]) => [
      type,
      checkedAttribute(type, filled(row, template, "identity", "subject", type)),
    ]);
    return { keys, certificates, tests, subject: Object.fromEntries(subject) };
  }

  /** The serial that has each certificate or key. */
  const owners = new Map<string, string>();
  /** By the key of their serial. */
  const owned = new Map<string, string[]>();
  async function loadCertificates(row: RosterRow): Promise<void> {
    const own = new Set<string>();
    for (const [index, step] of (profile.certificates ?? []).entries()) {
      const source = sourceOf(row, step, index);
      const loaded = files.loaded(source) ?? (await files.load(source));
      for (const certificate of loaded) checkNotExpired(profile, certificate);
      for (const certificate of ownCertificatesOf(step, loaded)) {
        for (const hash of identitiesOf(certificate)) {
          const owner = owners.get(hash) ?? row.serial;
          if (owner !== row.serial) throw alreadyOwned(source.file, owner, hash === certificate.sha256);
          owners.set(hash, row.serial);
          own.add(hash);
        }
      }
      if (step.subject) checkSubject(source.file, loaded, filled(row, step.subject, "certificates", index, "subject"));
    }
    if (own.size > 0) owned.set(serialKey(row.serial), [...own]);
  }

  const { label } = profile;
  const labelItems = label?.items.map((item) => ({ item, check: fitChecker(label, item) })) ?? [];
  function checkLabel(row: RosterRow): void {
    const unit = { ...row, mac: row.mac ?? WIDEST_MAC };
    for (const [index, { item, check }] of labelItems.entries())
      check(textOf(item, (template) => filled(unit, template, "label", "items", index, contentOf(item)[0])));
  }

  const findings = new Map<string, Finding>();
  function refuse(error: unknown, row?: RosterRow): undefined {
    if (!isFailure(error, "input")) throw error;
    const slot = read.slots.find((each) => each.path.join() === path.join());
    const isOwn = row && slot && referencesIn(slot.template).some(({ from }) => from === "column");
    const finding = at(
      path,
      `${isOwn ? `For ${describeRow(row)}: ` : ""}${error.message} ${error.advice ?? ""}`.trim(),
    );
    findings.set(JSON.stringify(finding), finding);
  }

  path = ["pins"];
  const board = profile.pins ? await files.board(profile.pins).catch(refuse) : {};
  for (const [index, test] of board ? testSteps.entries() : []) {
    path = ["tests", index];
    try {
      test.settings = (kindOf(test.settings).onBoard?.(test.settings, board ?? {}) as Test) ?? test.settings;
    } catch (error) {
      refuse(error);
    }
  }
  path = ["firmware", "file"];
  const image = profile.firmware && (await files.image(profile.firmware.file, profile.firmware.sha256).catch(refuse));
  const caPassword = identity?.password && fill(identity.password, ({ name }) => secrets.get(name) ?? "");
  path = ["identity"];
  const { authority, issue } = (identity && (await files.authority(identity, caPassword).catch(refuse))) ?? {};
  let refusedRows = 0;
  async function checkRows(unchecked: Iterable<RosterRow>): Promise<boolean> {
    for (const row of unchecked) {
      try {
        if (profile.certificates) await loadCertificates(row);
        const { subject } = recipeOf(row);
        path = ["identity", "subject"];
        authority?.checkSubject(subject);
        checkLabel(row);
      } catch (error) {
        refuse(error, row);
        if (++refusedRows === FINDINGS_LIMIT) break;
      }
    }
    return findings.size === 0;
  }
  const roomOf = (row: RosterRow): number => roomFor(recipeOf(row).keys);
  if (!(await checks.run(checkRows, roomOf))) throw new Invalid(read.file, [...findings.values()]);

  const certificatesOf = (serial: string): string[] => owned.get(serialKey(serial)) ?? [];
  const ignoresMacs = profile.mac === undefined && countMacs(rows) > 0;
  const shown = withColumns(roster, needs.publicColumns);
  const hasCertificatesByMac = read.slots.some(
    ({ path, template }) => path[0] === "certificates" && referencesIn(template).some(({ name }) => name === "mac"),
  );
  return {
    profile,
    written: read.written,
    // The list of pins decides which pin a test reads.
    hash: profile.pins ? toHex(sha256(utf8(read.hash + JSON.stringify(board)))) : read.hash,
    tagKey: read.tagKey,
    mayBeSecret: (key) =>
      keySteps.find((step) => step.key === key)?.secret ?? (key >= FIRST_USER_KEY && key !== read.tagKey),
    image,
    issue,
    roster: shown,
    files: files.contents,
    warnings: [
      ...read.warnings,
      ...columnWarnings(read, roster),
      ...(authority?.warnings ?? []).map((text) => at(["identity", "ca"], text)),
      ...(ignoresMacs
        ? [at(["mac"], 'The roster has MACs, but units keep their own. Write "mac: roster" to set them.')]
        : []),
      ...[...files.warnings]
        .slice(0, FINDINGS_LIMIT)
        .map(([file, text]) => at([file === profile.firmware?.file ? "firmware" : "certificates"], `${file}: ${text}`)),
    ],
    hasRow: (serial) => rowWithSerial(rows, serial) !== undefined,
    certificatesOf: owned.size > 0 ? certificatesOf : undefined,
    checkKeptMac(mac, serial) {
      if (!hasCertificatesByMac || profile.mac === "roster") return;
      const listed = rowWithMac(rows, mac)?.serial;
      if (listed && serialKey(listed) === serialKey(serial ?? listed)) return;
      throw new Failure(
        "refused",
        `The certificates are chosen by the MAC, and the roster does not list ${mac}${serial ? ` for ${serial}` : ""}.`,
        "Add this unit's MAC and its certificate to the roster.",
      );
    },
    recipeFor(serial, mac) {
      const row = rowWithSerial(rows, serial) as RosterRow;
      const values = valuesOf(roster, row);
      return {
        values: Object.fromEntries(shown.columns.map((column) => [column, values[column] as string])),
        secretValues: needs.secretColumns.flatMap((name) => row.cells[places.get(name) ?? -1] || []),
        ...recipeOf(row, mac),
        ownCertificates: certificatesOf(serial),
      };
    },
  };
}
