import forge from "node-forge";
import { harmless, printable } from "../../../protocol/text.ts";
import type { Certificate, PublicKey } from "../contents.ts";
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
  toBinary,
} from "./ber.ts";
import { algorithmName, EC, ecKey, RSA, rsaKey } from "./public-key.ts";
import { damaged } from "./unusable.ts";

const BASIC_CONSTRAINTS = "2.5.29.19";
const [UTC_TIME, GENERALIZED_TIME, BMP_STRING] = [0x17, 0x18, 0x1e];
const SHORT_NAMES: Record<string, string> = {
  commonName: "CN",
  countryName: "C",
  localityName: "L",
  stateOrProvinceName: "ST",
  organizationName: "O",
  organizationalUnitName: "OU",
};

function attributesOf(name: Node | undefined): [name: string, value: string][] {
  return childrenOf(name)
    .flatMap((set) => childrenOf(set, SET))
    .map((pair) => {
      const [type, value] = childrenOf(pair);
      const long = forge.pki.oids[oidOf(type)] ?? oidOf(type);
      const bytes = octetsOf(value);
      const text = value?.tag === BMP_STRING ? harmless(new TextDecoder("utf-16be").decode(bytes)) : printable(bytes);
      return [SHORT_NAMES[long] ?? long, text];
    });
}

function formatName(name: Node | undefined): string {
  return attributesOf(name)
    .map((pair) => pair.join("="))
    .join(", ");
}

function timeOf(node: Node | undefined): number {
  const date =
    node?.tag === UTC_TIME
      ? forge.asn1.utcTimeToDate(toBinary(node.body))
      : forge.asn1.generalizedTimeToDate(toBinary(expect(node, GENERALIZED_TIME).body));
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
