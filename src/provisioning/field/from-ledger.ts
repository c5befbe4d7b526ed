import { readCertificateFile } from "../../device/certificates/read-file.ts";
import { fromBase64, toHex } from "../../protocol/bytes.ts";
import { ignoring } from "../../protocol/failure.ts";
import { isSecretPsKey, parsePsValue, psKeyName } from "../../protocol/ps-keys.ts";
import { MASK } from "../../protocol/secrets.ts";
import { type ChangeName, changesIn, changesLacked, givenSincePass, stateOfChange } from "../change/history.ts";
import { identityInRecord, productOf } from "../change/known-unit.ts";
import type { Given, UnitIdentity } from "../change/note.ts";
import { bySerial, type Fact, isPass, ofKind } from "../ledger/facts.ts";
import type { Ledger } from "../ledger/ledger.ts";
import { accountOf, type Standing, whyNotShip } from "../ledger/standing.ts";
import { keyNumber } from "../profile/fields.ts";
import type { AttemptRecord, Measurement } from "../records/record.ts";
import { readPasses } from "../records/search.ts";
import { serialKey } from "../roster/roster.ts";
import type { Dossier, Outfit } from "./dossier.ts";
import type { Marks } from "./find-unit.ts";

const CONNECT_STEP = /^test\.connect\.(tcp|tls)\.(.+):(\d+)(?:#\d+)?$/;

/** What was read back after the last reset. Older records name their steps only. */
function verified({ steps }: AttemptRecord): Measurement[] {
  return steps.find(({ id, name }) => (id ?? name.toLowerCase()) === "verify")?.measurements ?? [];
}

function hexOf(key: number, shown: unknown): string | undefined {
  if (typeof shown !== "string" || shown === "as written" || shown === MASK || isSecretPsKey(key)) return undefined;
  try {
    return toHex(parsePsValue(key, shown));
  } catch (error) {
    return ignoring("input")(error);
  }
}

function keysOf(pass: AttemptRecord, given: Given): Outfit["keys"] {
  const changed = [...given.removedKeys, ...given.keys.map(({ key }) => key)];
  const written = verified(pass).flatMap(({ name, value }) => {
    const key = keyNumber(name);
    const counts = typeof key === "number" && psKeyName(key) === name && !changed.includes(key);
    return counts ? [{ key, hex: hexOf(key, value) }] : [];
  });
  // The firmware finds its certificate by a stored fingerprint, which a renewal replaces.
  const first = identityInRecord(pass)?.fingerprint;
  const renewed = written.map(({ key, hex }) => ({
    key,
    hex: (first && hex === first && given.identity?.fingerprint) || hex,
  }));
  return [...renewed, ...given.keys];
}

async function ownCertificate({ certificate, fingerprint }: UnitIdentity): Promise<Outfit["certificates"]> {
  const { certificates } = await readCertificateFile({ name: "A unit's certificate", bytes: fromBase64(certificate) });
  return certificates.map(({ subject, notAfter }) => ({
    subject,
    fingerprint,
    expires: new Date(notAfter).toISOString(),
    isOwn: true,
  }));
}

async function certificatesOf(pass: AttemptRecord, given: Given): Promise<Outfit["certificates"]> {
  const first = identityInRecord(pass);
  const identity = given.identity ?? first;
  const usedRam = pass.steps.some(({ id, name }) => id === "ram-store" || name === "RAM store");
  const lasting = (pass.certificates ?? []).filter(
    ({ fingerprint }) => !usedRam || verified(pass).some(({ value }) => value === fingerprint),
  );
  const gone = [...given.removedCertificates, first?.fingerprint, identity?.fingerprint];
  const others = new Map<string, string>();
  for (const { subject, sha256, fingerprint } of [...lasting, ...given.certificates])
    if (fingerprint && !gone.includes(sha256) && !gone.includes(fingerprint)) others.set(fingerprint, subject);
  return [
    ...[...others].map(([fingerprint, subject]) => ({ subject, fingerprint })),
    ...(identity ? await ownCertificate(identity) : []),
  ];
}

function targetOf({ steps }: AttemptRecord): Outfit["target"] {
  const [, scheme, host, port] = steps.map(({ id = "" }) => CONNECT_STEP.exec(id)).findLast(Boolean) ?? [];
  return host === undefined ? undefined : { host, port: Number(port), tls: scheme === "tls" };
}

async function outfitOf(pass: AttemptRecord, given: Given): Promise<Outfit> {
  return {
    product: productOf(pass),
    keys: keysOf(pass, given),
    certificates: await certificatesOf(pass, given),
    firmware: (given.firmware ? given.firmware.version : pass.firmware.after) ?? undefined,
    target: targetOf(pass),
  };
}

function lackedBy(facts: Fact[], changes: readonly ChangeName[], product: string | undefined): Dossier["lacks"] {
  return changesLacked(facts, changes, product).map(({ change, name }) => ({
    change: name,
    unfinished: stateOfChange(facts, change) === "unfinished",
  }));
}

/** A board's dossier, but for what only the record of its pass can say. */
interface Draft {
  dossier: Dossier;
  passId?: string;
}

function* draftsOf(standing: Standing, facts: Fact[]): Generator<Draft> {
  const account = accountOf(facts);
  if (!account) return;
  const formerTags = account.units.flatMap(({ claim }) => claim.formerTag ?? []);
  for (const unit of account.units.filter(({ tag }) => !formerTags.includes(tag))) {
    const { revocation } = unit;
    const hasSerial = unit === account.unit;
    const passId = hasSerial
      ? (standing.state === "may-ship" && standing.record) || unit.facts.findLast(isPass)?.id
      : undefined;
    const macs = ofKind(unit.facts, "claim")
      .toReversed()
      .flatMap(({ givenMac, ownMac }) => [givenMac ?? [], ownMac ?? []].flat());
    const dossier: Dossier = {
      serial: standing.serial,
      macs: [...new Set(macs)],
      tags: [unit.tag, ...unit.formerTags],
      whyNotShip: hasSerial ? whyNotShip(standing) : `${standing.serial} belongs to another unit now.`,
      revoked: revocation && { at: revocation.at, reason: revocation.reason, replaced: revocation.kind === "replace" },
      lacks: [],
    };
    yield { dossier, passId };
  }
}

function bears({ mac, tags }: Marks, fact: Fact): boolean {
  if (fact.kind !== "claim") return false;
  return tags.includes(fact.tag) || (mac !== undefined && (fact.ownMac === mac || fact.givenMac === mac));
}

/** Those of all boards, or of the serials that a board with these marks may have. */
export async function* dossiersIn(ledger: Ledger, marks?: Marks): AsyncGenerator<Dossier> {
  // Only the facts of other units tell which changes there are.
  const all = await ledger.facts();
  const changes = changesIn(all);
  const facts = bySerial(all);
  const serials = marks && [...new Set(all.filter((fact) => bears(marks, fact)).map(({ serial }) => serial))];
  const factsOf = (serial: string | null): Fact[] => facts.get(serialKey(serial ?? "")) ?? [];
  const drafts = (await ledger.standings(serials)).flatMap((standing) => [
    ...draftsOf(standing, factsOf(standing.serial)),
  ]);
  const passIds = drafts.flatMap(({ passId }) => passId ?? []);
  const fromPasses = await readPasses(ledger, passIds, async (pass) => ({
    lacks: lackedBy(factsOf(pass.unit.serial), changes, productOf(pass)),
    outfit: await outfitOf(pass, givenSincePass(factsOf(pass.unit.serial))),
  }));
  for (const { dossier, passId } of drafts) yield { ...dossier, ...fromPasses.get(passId ?? "") };
}
