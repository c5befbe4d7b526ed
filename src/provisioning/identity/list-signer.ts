import { fromHex } from "@exodus/bytes/hex.js";
import type { Certificate, Contents, PrivateKey } from "../../device/certificates/contents.ts";
import { fromBase64, toBase64 } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import type { ListRequest, Signer } from "./signer.ts";
import * as x509 from "./x509.ts";

const RSA = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256", id: "300d06092a864886f70d01010b0500" };
/** `id` is the DER of the signature's AlgorithmIdentifier. */
const CURVES: Record<string, typeof RSA & { namedCurve: string }> = {
  "EC P-256": { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256", id: "300a06082a8648ce3d040302" },
  "EC P-384": { name: "ECDSA", namedCurve: "P-384", hash: "SHA-384", id: "300a06082a8648ce3d040303" },
  "EC P-521": { name: "ECDSA", namedCurve: "P-521", hash: "SHA-512", id: "300a06082a8648ce3d040304" },
};
type Algorithm = typeof RSA;

/** A CA, as far as a revocation list needs it. */
export interface ListSigner {
  subject: string;
  /** The DER of its name, and of its signatures' algorithm. */
  name: Uint8Array;
  algorithm: Uint8Array;
  keyId: Uint8Array;
  /** False if its certificate gives no id, so that others may have worked out another one. */
  statesKeyId: boolean;
  sign(bytes: Uint8Array): Promise<Uint8Array>;
}

const ecdsa = new x509.AsnEcSignatureFormatter();

async function signWithKey(key: PrivateKey, algorithm: Algorithm, bytes: Uint8Array): Promise<Uint8Array> {
  const signingKey = await crypto.subtle.importKey("pkcs8", key.der.slice(), algorithm, false, ["sign"]);
  const signature = await crypto.subtle.sign(algorithm, signingKey, bytes.slice());
  return new Uint8Array(ecdsa.toAsnSignature(algorithm, signature) ?? signature);
}

/** A server refuses every unit while its list has a wrong signature, so the answer is checked. */
async function askSigner(signer: Signer, key: CryptoKey, algorithm: Algorithm, bytes: Uint8Array): Promise<Uint8Array> {
  const hash = algorithm.hash.replace("SHA-", "sha") as ListRequest["hash"];
  const printed = await signer({ kind: "crl", tbs: toBase64(bytes), hash });
  try {
    const signature = fromBase64(printed.replace(/\s/g, "")).slice();
    const plain = ecdsa.toWebSignature(algorithm, signature) ?? signature;
    if (await crypto.subtle.verify(algorithm, key, plain, bytes.slice())) return signature;
  } catch {
    // It is not a signature at all.
  }
  const advice = "It must print the signature in Base64. Check that it uses the key of this CA.";
  throw new Failure("input", "The signer's answer is not this CA's signature of the list.", advice);
}

async function signerOf(ca: Certificate, keyOrSigner: PrivateKey | Signer): Promise<ListSigner> {
  const { subject, keyType } = ca;
  const algorithm = keyType.startsWith("RSA ") ? RSA : CURVES[keyType];
  if (!algorithm)
    throw new Failure(
      "input",
      `A CA with a key of the kind ${keyType} cannot be used.`,
      "Use RSA, P-256, P-384 or P-521.",
    );
  const parsed = new x509.X509Certificate(ca.der.slice());
  const usages = parsed.getExtension(x509.KeyUsagesExtension)?.usages ?? x509.KeyUsageFlags.cRLSign;
  if (!ca.isAuthority || !(usages & x509.KeyUsageFlags.cRLSign))
    throw new Failure(
      "input",
      `The certificate of ${subject} may not sign revocation lists. A server with such a list would refuse every unit.`,
      "Give the certificate of the CA. If this is it, make it again with the same key, and with the key usage cRLSign.",
    );
  const stated = parsed.getExtension(x509.SubjectKeyIdentifierExtension);
  const { keyId } = stated ?? (await x509.SubjectKeyIdentifierExtension.create(parsed.publicKey));
  const publicKey = await parsed.publicKey.export(algorithm, ["verify"]);
  return {
    subject,
    name: new Uint8Array(parsed.subjectName.toArrayBuffer()),
    algorithm: fromHex(algorithm.id),
    keyId: fromHex(keyId),
    statesKeyId: stated !== null,
    sign: (bytes) =>
      typeof keyOrSigner === "function"
        ? askSigner(keyOrSigner, publicKey, algorithm, bytes)
        : signWithKey(keyOrSigner, algorithm, bytes),
  };
}

/** The CA is the one whose private key is there. With a signer, it is the first certificate. */
export async function listSignerOf({ certificates, keys, locked }: Contents, signer?: Signer): Promise<ListSigner> {
  const keyOf = (ca: Certificate): PrivateKey | undefined => keys.find(({ publicKey }) => publicKey === ca.publicKey);
  const ca = signer ? certificates[0] : certificates.find(keyOf);
  if (ca) return signerOf(ca, signer ?? (keyOf(ca) as PrivateKey));
  if (locked) throw new Failure("input", "The CA's key is locked.", "Give its password.");
  const lacking = certificates.length === 0 ? "no certificate" : "no private key of the CA's certificate";
  throw new Failure(
    "input",
    `The CA's files hold ${lacking}.`,
    "Give the certificate and the key of the CA that signed the units.",
  );
}
