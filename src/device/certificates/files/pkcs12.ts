import forge from "node-forge";
import { childrenOf, firstIn, inside, type Node, numberIn, octetsOf, oidOf, toBinary } from "./ber.ts";
import { decrypt } from "./decrypt.ts";
import { damaged, WrongPassword } from "./unusable.ts";

const PLAIN_DATA = "1.2.840.113549.1.7.1";
const BAG = "1.2.840.113549.1.12.10.1";
const MAC_KEY = 3;
const ROUNDS_LIMIT = 2_000_000;
const DIGESTS = ["sha1", "sha256", "sha384", "sha512"] as const;

/** A MAC of another kind is not checked, and a wrong password then shows in the decryption. */
function checkMac(mac: Node, content: Uint8Array, password: string): void {
  const [digestInfo, salt, iterations] = childrenOf(mac);
  const [algorithm, expected] = childrenOf(digestInfo);
  const digest = DIGESTS.find((name) => forge.pki.oids[name] === oidOf(childrenOf(algorithm)[0]));
  const rounds = iterations ? numberIn(iterations.body) : 1;
  if (rounds > ROUNDS_LIMIT) throw damaged();
  if (!digest) return;
  const md = forge.md[digest].create();
  const fits = (secret: string | null): boolean => {
    const saltBuffer = forge.util.createBuffer(toBinary(octetsOf(salt)));
    const hmac = forge.hmac.create();
    hmac.start(digest, forge.pkcs12.generateKey(secret, saltBuffer, MAC_KEY, rounds, md.digestLength, md));
    hmac.update(toBinary(content));
    return hmac.digest().getBytes() === toBinary(octetsOf(expected));
  };
  // Writers disagree on whether no password is an empty one.
  if (!fits(password) && !(password === "" && fits(null))) throw new WrongPassword();
}

function bagsIn(safe: Node, password: string): Node[] {
  const [type, content] = childrenOf(safe);
  if (oidOf(type) === PLAIN_DATA) return childrenOf(firstIn(octetsOf(inside(content))));
  const [, algorithm, data] = childrenOf(childrenOf(inside(content))[1]);
  return childrenOf(decrypt(algorithm, octetsOf(data), password));
}

function itemsIn(bag: Node, password: string): Node[] {
  const [type, wrapped] = childrenOf(bag);
  const value = inside(wrapped);
  switch (oidOf(type)) {
    case `${BAG}.1`:
      return [value];
    case `${BAG}.2`: {
      const [algorithm, data] = childrenOf(value);
      return [decrypt(algorithm, octetsOf(data), password)];
    }
    case `${BAG}.3`:
      return [firstIn(octetsOf(inside(childrenOf(value)[1])))];
    default:
      return [];
  }
}

/** The certificates and the decrypted keys. Forge's own reader would encode each certificate anew. */
export function openPkcs12(node: Node, password: string): Node[] {
  const [, safes, mac] = childrenOf(node);
  const content = octetsOf(inside(childrenOf(safes)[1]));
  if (mac) checkMac(mac, content, password);
  return childrenOf(firstIn(content))
    .flatMap((safe) => bagsIn(safe, password))
    .flatMap((bag) => itemsIn(bag, password));
}
