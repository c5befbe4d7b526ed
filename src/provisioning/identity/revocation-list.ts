import { fromHex } from "@exodus/bytes/hex.js";
import { Integer, ObjectIdentifier } from "asn1js";
import { BITS, FIELD_0, OCTETS, SEQUENCE } from "../../pki/asn1.ts";
import { concat, sameBytes, toBase64 } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { utf8 } from "../../protocol/text.ts";
import { DAY_MS, formatCount } from "../../protocol/units.ts";
import type { Ledger } from "../ledger/ledger.ts";
import type { Client } from "../ledger-client/client.ts";
import { AUTHORITY_KEY_ID, type IssuerAndNumber, issuerAndNumberOf, KEY_ID_TAG } from "./details.ts";
import { certificatesIn } from "./ledger-certificates.ts";
import type { ListSigner } from "./list-signer.ts";
import { pemOf } from "./pem.ts";

const CRL_NUMBER = "2.5.29.20";
const VERSION_2 = 1;
const TimeTag = { Utc: 0x17, Generalized: 0x18 };

export interface RevocationList {
  pem: string;
  issuer: string;
  revoked: number;
  /** The revoked certificates that are not on it: those of other CAs, and those that cannot be read. */
  leftOut: number;
  /** A server refuses every unit from then on, unless it has a newer list. */
  nextUpdate: string;
}

/** The library keeps objects for each element, and checks each entry against all others. A long list allows neither. */
function element(tag: number, ...parts: Uint8Array[]): Uint8Array {
  const body = concat(parts);
  if (body.length < 0x80) return concat([Uint8Array.of(tag, body.length), body]);
  const digits = body.length.toString(16);
  const length = fromHex(digits.length % 2 ? `0${digits}` : digits);
  return concat([Uint8Array.of(tag, 0x80 | length.length), length, body]);
}

const integer = (value: number): Uint8Array => new Uint8Array(Integer.fromBigInt(value).toBER());

/** RFC 5280 gives the years from 1950 to 2049 two digits. */
function time(ms: number): Uint8Array {
  const text = new Date(ms).toISOString().replace(/[-T:]|\.\d+/g, "");
  return /^(19[5-9]|20[0-4])/.test(text)
    ? element(TimeTag.Utc, utf8(text.slice(2)))
    : element(TimeTag.Generalized, utf8(text));
}

function extension(id: string, value: Uint8Array): Uint8Array {
  return element(SEQUENCE, new Uint8Array(new ObjectIdentifier({ value: id }).toBER()), element(OCTETS, value));
}

/** A CA that was made again with a new key may have the same name. A signer may write the name with other kinds of string. */
function isSignedBy({ name, keyId, statesKeyId }: ListSigner, { issuer, issuerKeyId }: IssuerAndNumber): boolean {
  return issuerKeyId && statesKeyId ? sameBytes(issuerKeyId, keyId) : sameBytes(issuer, name);
}

/** A list in PEM of all the certificates of this CA that count as revoked. Those that have expired stay on it. */
export async function revocationListOf(ledger: Ledger, ca: ListSigner, days: number): Promise<RevocationList> {
  const now = Date.now();
  // A server's clock may be behind this one.
  const thisUpdate = now - DAY_MS;
  const nextUpdate = now - (now % 1000) + days * DAY_MS;
  const entries: Uint8Array[] = [];
  let leftOut = 0;
  let knowsCa = false;
  let isEmpty = true;
  for await (const { certificate, revokedAt } of certificatesIn(ledger)) {
    isEmpty = false;
    if (revokedAt === undefined && knowsCa) continue;
    const parts = issuerAndNumberOf(certificate);
    const isOwn = parts !== undefined && isSignedBy(ca, parts);
    knowsCa ||= isOwn;
    if (revokedAt === undefined) continue;
    if (isOwn) entries.push(element(SEQUENCE, parts.number, time(Math.min(Date.parse(revokedAt), thisUpdate))));
    else leftOut++;
  }
  if (!knowsCa && !isEmpty)
    throw new Failure(
      "input",
      `${ca.subject} has signed no certificate of this ledger, so its list would revoke nothing.`,
      "Give the CA that signed the units, and the ledger that has them.",
    );
  const extensions = [
    extension(AUTHORITY_KEY_ID, element(SEQUENCE, element(KEY_ID_TAG, ca.keyId))),
    extension(CRL_NUMBER, integer(now)),
  ];
  const signed = element(
    SEQUENCE,
    integer(VERSION_2),
    ca.algorithm,
    ca.name,
    time(thisUpdate),
    time(nextUpdate),
    ...(entries.length > 0 ? [element(SEQUENCE, concat(entries))] : []),
    element(FIELD_0, element(SEQUENCE, ...extensions)),
  );
  const list = element(SEQUENCE, signed, ca.algorithm, element(BITS, Uint8Array.of(0), await ca.sign(signed)));
  return {
    pem: pemOf("X509 CRL", toBase64(list)),
    issuer: ca.subject,
    revoked: entries.length,
    leftOut,
    nextUpdate: new Date(nextUpdate).toISOString(),
  };
}

/** A restored ledger may lack revocations until its stations have reported. Its list would let those units in again. */
export async function checkMayList(client: Client): Promise<void> {
  if ((await client.call("hello", {})).role !== "admin")
    throw new Failure("refused", "Only an admin of the ledger may make a revocation list.", "Use an admin's token.");
  const { awaited } = await client.call("line-setup", {});
  if (awaited.length === 0) return;
  const message = `The ledger was restored, and may lack revocations until it has heard from: ${awaited.join(", ")}.`;
  throw new Failure(
    "refused",
    message,
    "Start each of those stations. If a station is lost, an admin can write it off.",
  );
}

export function describeList({ issuer, revoked, leftOut, nextUpdate }: Omit<RevocationList, "pem">): string[] {
  return [
    `Revoked certificates on the list of ${issuer}: ${formatCount(revoked)}.`,
    `Give your servers a new list before ${nextUpdate.slice(0, 10)}. With an older one, they refuse every unit.`,
    ...(leftOut > 0
      ? [`Revoked certificates that this CA has not signed: ${formatCount(leftOut)}. They need a list of their own CA.`]
      : []),
  ];
}
