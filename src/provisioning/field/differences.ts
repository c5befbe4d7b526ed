import { mayBe } from "../../device/certificates/match.ts";
import { describeVersion } from "../../device/firmware/update-stages.ts";
import type { Mirror } from "../../device/mirror.ts";
import { showValue } from "../../device/stored-keys/changes.ts";
import type { Finding } from "../../diagnostics/health/finding.ts";
import { parseHex, toHex } from "../../protocol/bytes.ts";
import { FIRST_USER_KEY, psKeyName } from "../../protocol/ps-keys.ts";
import { harmless } from "../../protocol/text.ts";
import { DAY_MS } from "../../protocol/units.ts";
import type { Outfit } from "./dossier.ts";
import { userValuesOf } from "./find-unit.ts";

const NOTICE_MS = 30 * DAY_MS;

type Given = Outfit["certificates"][number];

/** One part of a unit, held against what it was given. Without findings, the module did not show that part. */
export interface Comparison {
  part: string;
  findings?: Finding[];
}

/** Its texts may be a stranger's. */
export function productFinding(
  id: string,
  severity: Finding["severity"],
  title: string,
  evidence: string[],
  advice: string,
): Finding {
  const lines = evidence.map((text) => ({ text: harmless(text) }));
  return { id, layer: "product", severity, title: harmless(title), evidence: lines, advice };
}

/** A bundle blanks the values of the user's keys, and keeps their lengths. */
export function areUserKeysBlanked(mirror: Mirror): boolean {
  const values = userValuesOf(mirror);
  return values.length > 0 && values.every((value) => value.every((byte) => byte === 0));
}

/** The value of a user's key is never quoted, because a bundle keeps the findings and blanks those keys. */
function keyDifference({ key, hex }: Outfit["keys"][number], found: Uint8Array | null | undefined): string[] {
  const name = psKeyName(key);
  if (found === undefined) return [`${name} is missing.`];
  // The mirror has null for a key whose new value it did not see.
  if (found === null || hex === undefined || hex === toHex(found)) return [];
  if (key >= FIRST_USER_KEY) return [`${name} has another value.`];
  return [`${name} is ${showValue(key, found)}, and was ${showValue(key, parseHex(hex) ?? new Uint8Array())}.`];
}

function compareKeys({ keys }: Outfit, mirror: Mirror): Comparison {
  const stored = mirror.storedKeys.keys;
  if (!stored) return { part: "the stored keys" };
  const isBlanked = areUserKeysBlanked(mirror);
  const differences = keys.flatMap(({ key, hex }) =>
    keyDifference({ key, hex: isBlanked && key >= FIRST_USER_KEY ? undefined : hex }, stored[key]),
  );
  const count = differences.length;
  const title = `${count === 1 ? "1 stored key differs" : `${count} stored keys differ`} from what the unit was given.`;
  const advice = "The application or the owner may have changed them. If not, write them again.";
  return {
    part: isBlanked ? "the system keys (the user's keys are blank)" : "the stored keys",
    findings: count > 0 ? [productFinding("keys-differ", "warning", title, differences, advice)] : [],
  };
}

function compareCertificates({ certificates }: Outfit, mirror: Mirror): Comparison {
  const { list } = mirror.certificates;
  const byName = certificates.some(({ fingerprint }) => fingerprint === undefined);
  const part = byName ? "the names of the certificates" : "the certificates";
  if (!list) return { part };
  const isHeld = (given: Given): boolean =>
    list.some((entry) => (given.fingerprint ? toHex(entry.fingerprint) === given.fingerprint : mayBe(entry, given)));
  const lacked = certificates.filter((given) => !isHeld(given));
  if (lacked.length === 0) return { part, findings: [] };
  const names = lacked.map(({ subject, isOwn }) => (isOwn ? "its own certificate" : `the certificate of ${subject}`));
  const evidence = lacked.map(({ subject, fingerprint }) => `${fingerprint ?? "No entry"}: ${subject} is not listed.`);
  const title = `The unit lacks ${names.join(", and ")}.`;
  const advice = "Add what is missing with a change, or run the unit through a station again.";
  return { part, findings: [productFinding("certificate-missing", "problem", title, evidence, advice)] };
}

function compareFirmware(given: string, { identity: { firmware } }: Mirror): Comparison {
  if (!firmware) return { part: "the firmware, whose version only a restart tells" };
  const running = describeVersion(firmware);
  const title = `The unit runs firmware ${running}, and was given ${given}.`;
  const advice = "It may have been updated in the field. If not, load the product's image again.";
  const differs = given !== running && given !== firmware.version;
  return {
    part: "the firmware",
    findings: differs ? [productFinding("firmware-differs", "warning", title, [], advice)] : [],
  };
}

export function compare(outfit: Outfit, mirror: Mirror): Comparison[] {
  return [
    ...(outfit.keys.length > 0 ? [compareKeys(outfit, mirror)] : []),
    ...(outfit.certificates.length > 0 ? [compareCertificates(outfit, mirror)] : []),
    ...(outfit.firmware === undefined ? [] : [compareFirmware(outfit.firmware, mirror)]),
  ];
}

export function expiryFindings({ certificates }: Outfit, now: number): Finding[] {
  return certificates.flatMap(({ subject, expires, isOwn }) => {
    if (expires === undefined || Date.parse(expires) - now > NOTICE_MS) return [];
    const which = isOwn ? "The unit's certificate" : `The certificate of ${subject}`;
    const evidence = [`${subject} is valid until ${expires}.`];
    const advice = isOwn ? "Renew it with a change." : "Give the unit its successor with a change.";
    const day = expires.slice(0, 10);
    // A unit may hold an old CA beside the one that its server uses.
    return Date.parse(expires) < now
      ? productFinding(
          "certificate-expired",
          isOwn ? "problem" : "warning",
          `${which} expired on ${day}.`,
          evidence,
          advice,
        )
      : productFinding("certificate-expires", "warning", `${which} expires on ${day}.`, evidence, advice);
  });
}
