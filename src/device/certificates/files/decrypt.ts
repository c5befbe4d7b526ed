import forge from "node-forge";
import { harmless } from "../../../protocol/text.ts";
import { childrenOf, firstIn, fromBinary, type Node, oidOf, SEQUENCE, toBinary } from "./ber.ts";
import type { Block } from "./pem.ts";
import { Unusable, WrongPassword } from "./unusable.ts";

const PBES2 = "1.2.840.113549.1.5.13";
const TRADITIONAL: Record<string, [forge.cipher.Algorithm, keySize: number]> = {
  "DES-CBC": ["DES-CBC", 8],
  "DES-EDE3-CBC": ["3DES-CBC", 24],
  "AES-128-CBC": ["AES-CBC", 16],
  "AES-192-CBC": ["AES-CBC", 24],
  "AES-256-CBC": ["AES-CBC", 32],
};

/** Forge's published types leave this part out. */
const { pbe } = forge as unknown as {
  pbe: {
    getCipher(oid: string, parameters: forge.asn1.Asn1, password: string): forge.cipher.BlockCipher;
    opensslDeriveBytes(password: string, salt: string, size: number): string;
  };
};

function unknownScheme(name: string): Unusable {
  return new Unusable(
    `is encrypted in a way that is not supported (${harmless(name)})`,
    "Export it again with OpenSSL's usual AES encryption, or with none.",
  );
}

/** A wrong password can leave valid padding by chance, but not also one whole sequence. */
function plainOf(cipher: forge.cipher.BlockCipher, data: Uint8Array): Node {
  try {
    cipher.update(forge.util.createBuffer(toBinary(data)));
    const plain = fromBinary(cipher.finish() ? cipher.output.getBytes() : "");
    const node = firstIn(plain);
    if (node.tag === SEQUENCE && node.whole.length === plain.length) return node;
  } catch (error) {
    if (!(error instanceof Unusable)) throw error;
  }
  throw new WrongPassword();
}

/** For PKCS#8 and PKCS#12. */
export function decrypt(algorithm: Node | undefined, data: Uint8Array, password: string): Node {
  const [id, parameters] = childrenOf(algorithm);
  const scheme = oidOf(id);
  const [derivation] = childrenOf(parameters);
  let cipher: forge.cipher.BlockCipher;
  try {
    // PBES2 takes the password as UTF-8, and the older schemes of PKCS#12 as UTF-16.
    const secret = scheme === PBES2 ? forge.util.encodeUtf8(password) : password;
    cipher = pbe.getCipher(scheme, forge.asn1.fromDer(toBinary((parameters as Node).whole)), secret);
  } catch {
    throw unknownScheme(scheme === PBES2 ? `PBES2 with ${oidOf(childrenOf(derivation)[0])}` : scheme);
  }
  return plainOf(cipher, data);
}

/** For a PEM key with a `DEK-Info` header. */
export function decryptTraditional(
  { cipher: name, iv: hex }: NonNullable<Block["encryption"]>,
  data: Uint8Array,
  password: string,
): Node {
  if (!Object.hasOwn(TRADITIONAL, name)) throw unknownScheme(name);
  const [algorithm, keySize] = TRADITIONAL[name] as (typeof TRADITIONAL)[string];
  const iv = forge.util.hexToBytes(hex);
  const key = pbe.opensslDeriveBytes(forge.util.encodeUtf8(password), iv.slice(0, 8), keySize);
  const cipher = forge.cipher.createDecipher(algorithm, key);
  cipher.start({ iv });
  return plainOf(cipher, data);
}
