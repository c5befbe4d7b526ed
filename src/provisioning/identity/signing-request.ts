import { readCertificateFile } from "../../device/certificates/read-file.ts";
import { sameBytes, toBase64 } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { harmless } from "../../protocol/text.ts";
import { Authority } from "./authority.ts";
import type { IdentityRequest } from "./issue.ts";
import { nameOf, type Subject } from "./names.ts";
import type { IdentitySettings } from "./settings.ts";
import type { Signer } from "./signer.ts";
import { KEYS } from "./unit-key.ts";
import * as x509 from "./x509.ts";

/** What the approved product says of one unit's certificate. Nothing in it comes from the station. */
export interface Order {
  identity: IdentitySettings & { signer: string };
  ca: Uint8Array;
  subject: Subject;
  serial: string;
  mac: string | null;
}

async function verified(pem: string): Promise<x509.Pkcs10CertificateRequest | undefined> {
  const request = new x509.Pkcs10CertificateRequest(pem);
  return (await request.verify()) ? request : undefined;
}

/** Refuses a station's request unless it asks for just this. Its PEM is made anew, so that no other text reaches a signer. */
async function checkedRequest(
  pem: string,
  { subject, key }: Pick<IdentityRequest, "subject" | "key">,
): Promise<{ csr: string; publicKey: x509.PublicKey }> {
  const refusal = (why: string): Failure =>
    new Failure("refused", `The ledger does not sign this request: ${why}.`, "Run the product as it was published.");
  const request = await verified(pem).catch(() => undefined);
  if (!request) throw refusal("it cannot be read, or is not signed with its own key");
  const name = nameOf(subject);
  if (!sameBytes(new Uint8Array(request.subjectName.toArrayBuffer()), new Uint8Array(name.toArrayBuffer())))
    throw refusal(`the approved subject is ${harmless(name.toString())}`);
  if (request.attributes.length > 0) throw refusal("it asks for more than a subject");
  const kindOf = (algorithm: Partial<EcKeyAlgorithm & RsaKeyAlgorithm>): string =>
    [algorithm.name, algorithm.namedCurve, algorithm.modulusLength].join();
  if (kindOf(request.publicKey.algorithm) !== kindOf(KEYS[key])) throw refusal(`the approved kind of key is ${key}`);
  return { csr: `${request.toString("pem")}\n`, publicKey: request.publicKey };
}

/** Gives the certificate's DER in Base64, once it has passed the same checks as at a station. */
export async function signOrder(
  { identity, ca, subject, serial, mac }: Order,
  pem: string,
  signer: Signer,
): Promise<string> {
  const { key = "p256", days } = identity;
  const { csr, publicKey } = await checkedRequest(pem, { subject, key });
  const { certificates } = await readCertificateFile({ name: identity.ca, bytes: new Uint8Array(ca) });
  const authority = await Authority.of(certificates, identity);
  authority.checkSubject(subject);
  const printed = await signer({ kind: "certificate", csr, serial, mac, days });
  const certificate = await authority.accept(printed, { subject, publicKey, days, now: Date.now() });
  return toBase64(new Uint8Array(certificate.rawData));
}
