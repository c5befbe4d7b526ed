import { concat, toHex } from "../../protocol/bytes.ts";
import { utf8 } from "../../protocol/text.ts";
import { bodyOf, type Element, partsOf, sequenceIn, TAG } from "./der.ts";

const RSA = "2a864886f70d010101";
const BASIC_CONSTRAINTS = "551d13";
const ATTRIBUTES: Record<string, string> = {
  "550403": "CN",
  "550405": "serialNumber",
  "550406": "C",
  "550407": "L",
  "550408": "ST",
  "55040a": "O",
  "55040b": "OU",
  "2a864886f70d010901": "emailAddress",
};
const SUBJECT_LIMIT = 255;

export interface CertificateFacts {
  subject: Uint8Array;
  isAuthority: boolean;
  /** An RSA modulus, or an elliptic curve's point. */
  publicKey: Uint8Array;
}

function oidOf(element: Element | undefined): string {
  return toHex(bodyOf(element, TAG.oid));
}

function nameOf(name: Element | undefined): Uint8Array {
  const attributes = partsOf(name).flatMap((set) => partsOf(set, 0x31).map((pair) => partsOf(pair)));
  const pieces = attributes.flatMap(([type, value], index) => [
    utf8(`${index > 0 ? ", " : ""}${ATTRIBUTES[oidOf(type)] ?? "??"}=`),
    bodyOf(value, value?.tag ?? 0),
  ]);
  return concat(pieces).slice(0, SUBJECT_LIMIT);
}

function saysAuthority(extensions: Element): boolean {
  return partsOf(partsOf(extensions, 0xa3)[0]).some((extension) => {
    const parts = partsOf(extension);
    if (oidOf(parts[0]) !== BASIC_CONSTRAINTS) return false;
    const [flag] = sequenceIn(bodyOf(parts.at(-1), TAG.octets));
    return flag?.tag === TAG.boolean && flag.body[0] !== 0;
  });
}

export function readCertificate(der: Uint8Array): CertificateFacts {
  const [signed, , signature] = sequenceIn(der);
  bodyOf(signature, TAG.bits);
  const fields = partsOf(signed);
  const [, , issuer, , name, keyInfo, ...optional] = fields[0]?.tag === 0xa0 ? fields.slice(1) : fields;
  const [algorithm, bits] = partsOf(keyInfo);
  const key = bodyOf(bits, TAG.bits).subarray(1);
  const subject = nameOf(name);
  const extensions = optional.find(({ tag }) => tag === 0xa3);
  return {
    subject,
    // A version 1 root has no extensions to say so.
    isAuthority: extensions ? saysAuthority(extensions) : toHex(nameOf(issuer)) === toHex(subject),
    publicKey: oidOf(partsOf(algorithm)[0]) === RSA ? bodyOf(sequenceIn(key)[0], TAG.integer) : key,
  };
}

/** 128-bit FNV-1a. The real algorithm is unknown, so this is on purpose none that a host would guess. */
export function fingerprintOf(der: Uint8Array): Uint8Array {
  let hash = 0x6c62272e07bb014262b821756295c58dn;
  for (const byte of der) hash = BigInt.asUintN(128, (hash ^ BigInt(byte)) * 0x1000000000000000000013bn);
  return Uint8Array.from({ length: 16 }, (_, index) => Number((hash >> BigInt(120 - 8 * index)) & 0xffn));
}
