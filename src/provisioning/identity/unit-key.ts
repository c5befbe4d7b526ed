export const RSA = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" };
export const KEYS = {
  p256: { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" },
  rsa2048: { ...RSA, modulusLength: 2048, publicExponent: Uint8Array.of(1, 0, 1) },
};

/** As SPKI and PKCS#8. */
export interface KeyPair {
  publicKey: Uint8Array;
  privateKey: Uint8Array;
}

export async function makeKeyPair(kind: keyof typeof KEYS): Promise<KeyPair> {
  const pair = await crypto.subtle.generateKey(KEYS[kind], true, ["sign", "verify"]);
  return {
    publicKey: new Uint8Array(await crypto.subtle.exportKey("spki", pair.publicKey)),
    privateKey: new Uint8Array(await crypto.subtle.exportKey("pkcs8", pair.privateKey)),
  };
}
