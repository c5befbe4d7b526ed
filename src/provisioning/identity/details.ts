import { Null, ObjectIdentifier } from "asn1js";
import { certificateFrom } from "../../device/certificates/files/certificate.ts";
import { childrenOf, expect, FIELD_0, FIELD_3, firstIn, INTEGER, type Node } from "../../pki/asn1.ts";
import { damaged } from "../../pki/unusable.ts";
import { fromBase64, sameBytes, toHex } from "../../protocol/bytes.ts";

export const AUTHORITY_KEY_ID = "2.5.29.35";
/** Of the key's id inside that extension. */
export const KEY_ID_TAG = 0x80;
const AUTHORITY_OID = new Uint8Array(new ObjectIdentifier({ value: AUTHORITY_KEY_ID }).toBER());
/** The library exports its reader of lengths only as a part of an element. */
const lengthReader = new Null().lenBlock;

export interface CertificateDetails {
  /** In hex, as OpenSSL prints it. */
  serialNumber: string;
  issuer: string;
  /** In UTC. */
  expires: string;
}

/** What a revocation list needs of a certificate, as its own bytes. */
export interface IssuerAndNumber {
  number: Uint8Array;
  issuer: Uint8Array;
  issuerKeyId?: Uint8Array;
}

function afterVersion<Field extends { tag: number }>(fields: Field[]): Field[] {
  return fields.slice(fields[0]?.tag === FIELD_0 ? 1 : 0);
}

/** A shared ledger keeps whatever a station calls a certificate, and one that is damaged must not stop a list of all. */
function readOrNothing<Result>(certificate: string, read: (der: Uint8Array) => Result): Result | undefined {
  try {
    return read(fromBase64(certificate));
  } catch {
    return undefined;
  }
}

/** From DER in Base64. Undefined if that is no certificate. */
export function detailsOf(certificate: string): CertificateDetails | undefined {
  return readOrNothing(certificate, (der) => {
    const node = firstIn(der);
    const [number] = afterVersion(childrenOf(childrenOf(node)[0]));
    const { issuer, notAfter } = certificateFrom(node);
    const serialNumber = toHex(expect(number, INTEGER).body).replace(/^00(?=.)/, "");
    return { serialNumber: serialNumber.toUpperCase(), issuer, expires: new Date(notAfter).toISOString() };
  });
}

type Element = Omit<Node, "parsed">;

/** The elements in a row, with nothing inside them decoded. Decoding a whole certificate takes ten times as long. */
function elementsIn(bytes: Uint8Array | undefined): Element[] {
  if (!bytes) throw damaged();
  const elements: Element[] = [];
  for (let rest = bytes; rest.length > 0; rest = rest.subarray(elements.at(-1)?.whole.length)) {
    const start = lengthReader.fromBER(rest, 1, rest.length - 1);
    const end = start + lengthReader.length;
    if (start < 0 || (!lengthReader.isIndefiniteForm && end > rest.length)) throw damaged();
    // Only its contents show where an element without a length ends.
    if (lengthReader.isIndefiniteForm) elements.push(firstIn(rest));
    else elements.push({ tag: rest[0] as number, body: rest.subarray(start, end), whole: rest.subarray(0, end) });
  }
  return elements;
}

export function issuerAndNumberOf(certificate: string): IssuerAndNumber | undefined {
  return readOrNothing(certificate, (der) => {
    const [signed] = elementsIn(elementsIn(der)[0]?.body);
    const [number, , issuer, ...rest] = afterVersion(elementsIn(signed?.body));
    if (number?.tag !== INTEGER || !issuer) throw damaged();
    const extensions = rest
      .filter(({ tag }) => tag === FIELD_3)
      .flatMap(({ body }) => elementsIn(elementsIn(body)[0]?.body));
    const authority = extensions
      .map(({ body }) => elementsIn(body))
      .find(([id]) => id && sameBytes(id.whole, AUTHORITY_OID));
    const value = authority?.at(-1);
    const keyId = value && elementsIn(elementsIn(value.body)[0]?.body).find(({ tag }) => tag === KEY_ID_TAG);
    return { number: number.whole, issuer: issuer.whole, issuerKeyId: keyId?.body };
  });
}
