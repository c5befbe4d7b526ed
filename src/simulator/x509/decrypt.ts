import forge from "node-forge";

/** The content of an encrypted PKCS#8 key, unless the password is wrong or the cipher unknown. */
export function decrypt(der: Uint8Array, password: Uint8Array): Uint8Array | undefined {
  const { asn1, pki, util } = forge;
  try {
    const key = pki.decryptPrivateKeyInfo(asn1.fromDer(util.binary.raw.encode(der)), util.binary.raw.encode(password));
    return util.binary.raw.decode(asn1.toDer(key).getBytes());
  } catch {
    return undefined;
  }
}
