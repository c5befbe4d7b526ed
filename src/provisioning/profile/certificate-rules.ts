import { sha256 } from "@noble/hashes/sha2.js";
import { formatDay } from "../../device/certificates/contents.ts";
import { toHex } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { utf8 } from "../../protocol/text.ts";
import type { UnitCertificate } from "./profile-files.ts";
import type { Profile } from "./schema.ts";
import type { CertificateStep } from "./settings/certificates.ts";
import { referencesIn } from "./template.ts";

function namesColumn(template = ""): boolean {
  return referencesIn(template).some(({ from }) => from === "column");
}

/** The certificates of a file that stand for a unit: all but those that only vouch for others. */
function leavesOf(loaded: readonly UnitCertificate[]): UnitCertificate[] {
  const issuers = new Set(loaded.filter(({ issuer, subject }) => issuer !== subject).map(({ issuer }) => issuer));
  const leaves = loaded.filter(({ subject }) => !issuers.has(subject));
  return leaves.length > 0 ? leaves : [...loaded];
}

/** Those of an entry's certificates that no other unit may have. */
export function ownCertificatesOf(step: CertificateStep, loaded: readonly UnitCertificate[]): UnitCertificate[] {
  if (step.shared) return [];
  if (step.shared === false || namesColumn(step.subject)) return leavesOf(loaded);
  if (!namesColumn(step.file)) return loaded.filter(({ key }) => key);
  // Tools mark a self-signed certificate as an authority, but a true authority's key is given to no unit.
  return loaded.filter(({ isAuthority, key }) => !isAuthority || key);
}

/** How a ledger knows a certificate. A renewed one has the same key, and whoever has that can pass for the unit. */
export function identitiesOf({ sha256: own, publicKey }: UnitCertificate): string[] {
  return publicKey ? [own, toHex(sha256(utf8(publicKey)))] : [own];
}

export function alreadyOwned(file: string, owner: string, isSameCertificate: boolean): Failure {
  return new Failure(
    "input",
    `${file} holds ${isSameCertificate ? "the same certificate" : "a certificate for the same key"} as ${owner} has.`,
    'Give each unit its own. If units are meant to share it, write "shared: true" in a profile of version 2.',
  );
}

function attributesOf(name: string): string[] {
  return name.split(/,\s*(?=[\w.]+\s*=)/).map((attribute) => attribute.replace(/\s*=\s*/, "=").trim());
}

/** Each attribute of `wanted`, such as CN=SN0001, must be in the subject of the file's own certificate. */
export function checkSubject(file: string, loaded: readonly UnitCertificate[], wanted: string): void {
  for (const { subject } of leavesOf(loaded)) {
    const has = attributesOf(subject);
    if (!attributesOf(wanted).every((attribute) => has.includes(attribute)))
      throw new Failure("input", `${file} has the subject "${subject}", which lacks "${wanted}".`);
  }
}

const ALLOW_EXPIRED =
  'Renew it, or check this computer\'s clock. If it is meant, write "allow: [expiredCertificate]" in a profile of version 2.';

export function checkNotExpired(
  { allow }: Profile,
  { subject, notAfter }: UnitCertificate,
  advice = ALLOW_EXPIRED,
): void {
  if (allow?.includes("expiredCertificate") || Date.now() <= notAfter) return;
  throw new Failure("input", `The certificate of ${subject} expired on ${formatDay(notAfter)}.`, advice);
}
