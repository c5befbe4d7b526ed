import type { PrivateKey } from "../../device/certificates/contents.ts";
import { NO_BYTES } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { DAY_MS } from "../../protocol/units.ts";
import type { Authority, Wanted } from "./authority.ts";
import { nameOf, type Subject } from "./names.ts";
import type { Signer } from "./signer.ts";
import { KEYS, makeKeyPair, RSA } from "./unit-key.ts";
import * as x509 from "./x509.ts";

const CURVE_HASHES: Record<string, string> = { "P-256": "SHA-256", "P-384": "SHA-384", "P-521": "SHA-512" };

export interface IdentityRequest {
  subject: Subject;
  key: keyof typeof KEYS;
  days: number;
  /** The time, where it is known better than from this computer's clock. */
  now?: number;
  /** The unit's key, if it has been made already, as SPKI and PKCS#8. A signer's request can be made only with the private key. */
  existing?: { publicKey: Uint8Array; privateKey?: Uint8Array };
  /** It is needed if the CA's key is kept by a signer. */
  signing?: { signer: Signer; serial: string; mac: string | null; signal?: AbortSignal };
}

export interface Issued {
  pem: string;
  /** PKCS#8. It is empty if only the public key was given. */
  key: Uint8Array;
}

export type Issuer = (request: IdentityRequest) => Promise<Issued>;

interface UnitKey {
  publicKey: x509.PublicKey;
  privateKey: Uint8Array;
}

/** Gives PEM, which is not checked yet. */
type Sign = (wanted: Wanted, key: UnitKey, request: IdentityRequest) => Promise<string>;

async function keyFor({ key, existing }: IdentityRequest): Promise<UnitKey> {
  const { publicKey, privateKey = NO_BYTES } = existing ?? (await makeKeyPair(key));
  return { publicKey: new x509.PublicKey(publicKey.slice()), privateKey };
}

/** The CA's key goes into WebCrypto, from where it cannot be read back. */
async function signingWith({ certificate: ca }: Authority, caKey: PrivateKey): Promise<Sign> {
  const [family, size = ""] = caKey.keyType.split(" ");
  const algorithm = family === "RSA" ? RSA : { name: "ECDSA", namedCurve: size, hash: CURVE_HASHES[size] };
  if (!algorithm.hash)
    throw new Failure(
      "input",
      `A CA with a key of the kind ${caKey.keyType} cannot be used.`,
      "Use RSA, P-256, P-384 or P-521.",
    );
  const signingKey = await crypto.subtle.importKey("pkcs8", caKey.der.slice(), algorithm, false, ["sign"]);
  const { keyId } =
    ca.getExtension(x509.SubjectKeyIdentifierExtension) ??
    (await x509.SubjectKeyIdentifierExtension.create(ca.publicKey));
  return async ({ subject, publicKey, days, now }) => {
    const certificate = await x509.X509CertificateGenerator.create({
      subject: nameOf(subject),
      issuer: ca.subjectName,
      // A server's clock may be behind the station's.
      notBefore: new Date(now - DAY_MS),
      notAfter: new Date(now + days * DAY_MS),
      signingAlgorithm: algorithm,
      signingKey,
      publicKey,
      extensions: [
        new x509.BasicConstraintsExtension(false, undefined, true),
        new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
        new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.clientAuth]),
        await x509.SubjectKeyIdentifierExtension.create(publicKey),
        new x509.AuthorityKeyIdentifierExtension(keyId),
      ],
    });
    return certificate.toString("pem");
  };
}

const askSigner: Sign = async ({ subject, days }, { publicKey, privateKey }, { signing }) => {
  if (!signing)
    throw new Failure(
      "input",
      "The identity has a signer, and no program is given for it.",
      "Add --program NAME=PATH.",
    );
  if (privateKey.length === 0)
    throw new Failure("input", "A signer needs a request that is signed with the unit's key.", "Connect the unit.");
  const signingAlgorithm = publicKey.algorithm.name === "ECDSA" ? KEYS.p256 : RSA;
  const keys = {
    publicKey: await publicKey.export(signingAlgorithm, ["verify"]),
    privateKey: await crypto.subtle.importKey("pkcs8", privateKey.slice(), signingAlgorithm, false, ["sign"]),
  };
  const csr = await x509.Pkcs10CertificateRequestGenerator.create({ name: nameOf(subject), keys, signingAlgorithm });
  const { signer, serial, mac, signal } = signing;
  return signer({ kind: "certificate", csr: `${csr.toString("pem")}\n`, serial, mac, days }, signal);
};

/** Without the CA's key, each request must bring a signer. */
export async function issuerOf(authority: Authority, caKey?: PrivateKey): Promise<Issuer> {
  const sign = caKey ? await signingWith(authority, caKey) : askSigner;
  return async (request) => {
    const { subject, days } = request;
    const ahead = (request.now ?? Date.now()) - Date.now();
    authority.checkDates(days, Date.now() + ahead);
    authority.checkSubject(subject);
    const key = await keyFor(request);
    const wanted = (): Wanted => ({ subject, publicKey: key.publicKey, days, now: Date.now() + ahead });
    const printed = await sign(wanted(), key, request);
    // A unit may have waited long for its signer, so the time is read again.
    const certificate = await authority.accept(printed, wanted());
    return { pem: `${certificate.toString("pem")}\n`, key: key.privateKey };
  };
}
