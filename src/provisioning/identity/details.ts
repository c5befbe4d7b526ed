import { Null, ObjectIdentifier } from "asn1js";
import { formatName, timeOf } from "../../device/certificates/files/certificate.ts";
import { childrenOf, FIELD_0, FIELD_3, firstIn, INTEGER, type Node } from "../../pki/asn1.ts";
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

interface Fields {
  number: Element;
  issuer: Element;
  validity: Element;
  rest: Element[];
}

function fieldsOf(der: Uint8Array): Fields {
  const [signed] = elementsIn(elementsIn(der)[0]?.body);
  const fields = elementsIn(signed?.body);
  const [number, , issuer, validity, ...rest] = fields.slice(fields[0]?.tag === FIELD_0 ? 1 : 0);
  if (number?.tag !== INTEGER || !issuer || !validity) throw damaged();
  return { number, issuer, validity, rest };
}

/** A shared ledger keeps whatever a station calls a certificate, and one that is damaged must not stop a list of all. */
function readOrNothing<Result>(certificate: string, read: (fields: Fields) => Result): Result | undefined {
  try {
    return read(fieldsOf(fromBase64(certificate)));
  } catch {
    return undefined;
  }
}

/** From DER in Base64. Undefined if that is no certificate. */
export function detailsOf(certificate: string): CertificateDetails | undefined {
  return readOrNothing(certificate, ({ number, issuer, validity }) => {
    const serialNumber = toHex(number.body).replace(/^00(?=.)/, "");
    const expires = new Date(timeOf(childrenOf(firstIn(validity.whole))[1])).toISOString();
    return { serialNumber: serialNumber.toUpperCase(), issuer: formatName(firstIn(issuer.whole)), expires };
  });
}

export function issuerAndNumberOf(certificate: string): IssuerAndNumber | undefined {
  return readOrNothing(certificate, ({ number, issuer, rest }) => {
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
