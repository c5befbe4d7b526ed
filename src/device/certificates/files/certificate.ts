import type { BaseStringBlock, UTCTime } from "asn1js";
import {
  BITS,
  BOOLEAN,
  childrenOf,
  expect,
  FIELD_0,
  FIELD_3,
  firstIn,
  INTEGER,
  type Node,
  octetsOf,
  oidOf,
  SET,
} from "../../../pki/asn1.ts";
import { damaged } from "../../../pki/unusable.ts";
import { harmless, printable } from "../../../protocol/text.ts";
import type { Certificate, PublicKey } from "../contents.ts";
import { algorithmName, EC, ecKey, RSA, rsaKey } from "./public-key.ts";

const BASIC_CONSTRAINTS = "2.5.29.19";
const [UTC_TIME, GENERALIZED_TIME, T61_STRING, UNIVERSAL_STRING, BMP_STRING] = [0x17, 0x18, 0x14, 0x1c, 0x1e];
const ATTRIBUTES: Readonly<Record<string, string>> = {
  "1.2.840.113549.1.9.1": "emailAddress",
  "1.2.840.113549.1.9.2": "unstructuredName",
  "1.2.840.113549.1.9.8": "unstructuredAddress",
  "2.5.4.3": "CN",
  "2.5.4.4": "surname",
  "2.5.4.5": "serialNumber",
  "2.5.4.6": "C",
  "2.5.4.7": "L",
  "2.5.4.8": "ST",
  "2.5.4.9": "streetAddress",
  "2.5.4.10": "O",
  "2.5.4.11": "OU",
  "2.5.4.12": "title",
  "2.5.4.13": "description",
  "2.5.4.15": "businessCategory",
  "2.5.4.17": "postalCode",
  "2.5.4.42": "givenName",
  "2.5.4.65": "pseudonym",
  "1.3.6.1.4.1.311.60.2.1.2": "jurisdictionOfIncorporationStateOrProvinceName",
  "1.3.6.1.4.1.311.60.2.1.3": "jurisdictionOfIncorporationCountryName",
};

/** A T61String holds Latin-1 in practice, or UTF-8 from a careless writer. */
function textOf(value: Node | undefined): string {
  const bytes = octetsOf(value);
  if (value?.tag === BMP_STRING || value?.tag === UNIVERSAL_STRING)
    return harmless((value.parsed as BaseStringBlock).getValue());
  const text = printable(bytes);
  return value?.tag === T61_STRING && /\\x[89a-f]/.test(text)
    ? harmless(new TextDecoder("latin1").decode(bytes))
    : text;
}

function attributesOf(name: Node | undefined): [name: string, value: string][] {
  return childrenOf(name)
    .flatMap((set) => childrenOf(set, SET))
    .map((pair) => {
      const [type, value] = childrenOf(pair);
      return [ATTRIBUTES[oidOf(type)] ?? oidOf(type), textOf(value)];
    });
}

export function formatName(name: Node | undefined): string {
  return attributesOf(name)
    .map((pair) => pair.join("="))
    .join(", ");
}

export function timeOf(node: Node | undefined): number {
  const date = (expect(node, node?.tag === UTC_TIME ? UTC_TIME : GENERALIZED_TIME).parsed as UTCTime).toDate();
  if (Number.isNaN(date.getTime())) throw damaged();
  return date.getTime();
}

function publicKeyOf(keyInfo: Node | undefined): PublicKey {
  const [algorithm, bits] = childrenOf(keyInfo);
  const [kind, curve] = childrenOf(algorithm);
  const key = expect(bits, BITS).body.subarray(1);
  if (oidOf(kind) === EC) return ecKey(curve, key);
  if (oidOf(kind) !== RSA) return { keyType: algorithmName(oidOf(kind)), publicKey: "" };
  const [modulus, exponent] = childrenOf(firstIn(key));
  return rsaKey(expect(modulus, INTEGER), expect(exponent, INTEGER));
}

function saysAuthority(extensions: Node): boolean {
  const constraints = childrenOf(firstIn(extensions.body))
    .map((extension) => childrenOf(extension))
    .find(([id]) => oidOf(id) === BASIC_CONSTRAINTS);
  const flag = constraints && childrenOf(firstIn(octetsOf(constraints.at(-1))))[0];
  return flag?.tag === BOOLEAN && flag.body[0] !== 0;
}

export function certificateFrom(node: Node): Certificate {
  const fields = childrenOf(childrenOf(node)[0]);
  const [, , issuerName, validity, name, keyInfo, ...optional] = fields.slice(fields[0]?.tag === FIELD_0 ? 1 : 0);
  const [from, to] = childrenOf(validity);
  const [subject, issuer] = [formatName(name), formatName(issuerName)];
  const extensions = optional.find(({ tag }) => tag === FIELD_3);
  return {
    der: Uint8Array.from(node.whole),
    subject,
    issuer,
    commonName: attributesOf(name).find(([attribute]) => attribute === "CN")?.[1],
    notBefore: timeOf(from),
    notAfter: timeOf(to),
    isAuthority: extensions ? saysAuthority(extensions) : subject === issuer,
    ...publicKeyOf(keyInfo),
  };
}
