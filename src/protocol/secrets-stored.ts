import { isSecretPsKey, PS_CAPACITY, psTypeOf } from "./ps-keys.ts";
import { byteString, printable, utf8 } from "./text.ts";

export type StoredSecrecy = "password" | "private-key";
/** The keys of one store whose values are secrets. */
export type StoreSecrets = ReadonlyMap<number, StoredSecrecy>;

/** A tag or a fingerprint has 16 random bytes, and is no secret. */
const SHORTEST_LONE_PART = 17;
/** So much random data is taken for a part of a key, also in a store that holds the start of none. */
const SHORTEST_ORPHAN = 128;
/** The Base64 of 32 bytes. Shorter words are serials and names. */
const SHORTEST_ENCODED = 44;

/** A SEQUENCE and its length, followed by the first fields of PKCS#8, PKCS#1, SEC 1, encrypted PKCS#8 or PKCS#12. */
const DER_KEY = new RegExp(
  [
    String.raw`\x30(?:\x82(..)|\x81(.)|([\x20-\x7f]))(?=`,
    String.raw`\x02\x01[\x00\x01](?:\x30.\x06|\x02[\x41\x81\x82]|\x04[\x14-\x42])`,
    String.raw`|\x30\x81?.\x06[\x09\x0a]\x2a\x86\x48\x86\xf7\x0d\x01[\x05\x0c]`,
    String.raw`|\x02\x01\x03\x30\x82)`,
  ].join(""),
  "s",
);
const PEM_KEY = /PRIVATE KEY-----/;
const PEM_END = /-----END [^-]*PRIVATE KEY-----/;

/** Where the private key that starts in this value ends, which may be far behind the value. 0 if none starts in it. */
function endOfKey(text: string): number {
  if (PEM_KEY.test(text)) return PS_CAPACITY;
  const found = DER_KEY.exec(text);
  if (!found) return 0;
  const digits = [...(found[1] ?? found[2] ?? found[3] ?? "")];
  return found.index + found[0].length + digits.reduce((length, digit) => length * 256 + digit.charCodeAt(0), 0);
}

const IS_SEEN = new Uint8Array(256);

function countDifferent(value: Uint8Array): number {
  let count = 0;
  IS_SEEN.fill(0);
  for (const byte of value) {
    count += 1 - (IS_SEEN[byte] as number);
    IS_SEEN[byte] = 1;
  }
  return count;
}

/** Whether it has about as many different bytes as random draws from so many symbols have. */
function isRandom(value: Uint8Array, symbols: number): boolean {
  const expected = symbols * (1 - (1 - 1 / symbols) ** value.length);
  return Math.abs(countDifferent(value) - expected) <= Math.min(2 * Math.sqrt(value.length), expected / 2);
}

/** Whether these could be bytes from the middle of a private key: as they are, in Base64 or in hex. */
export function looksLikeKeyPart(value: Uint8Array, shortest = SHORTEST_LONE_PART): boolean {
  if (value.length < shortest) return false;
  const text = byteString(value).replace(/[\r\n]/g, "");
  if (/^[\w+/=-]+$/.test(text))
    return text.length >= SHORTEST_ENCODED && isRandom(value, /^[0-9a-f]+$/i.test(text) ? 16 : 64);
  return isRandom(value, 256) && !/^[\t -~]*$/.test(text) && utf8(printable(value)).length !== value.length;
}

/** Follows private keys that are stored in parts, under keys that count up. It is given the values in that order. */
export class KeyParts {
  /** For the key behind a part: how many bytes of the private key are still to come. */
  readonly #owed = new Map<number, number>();

  /** Whether a private key goes on under a key that has not been seen. */
  get isUnfinished(): boolean {
    return [...this.#owed.keys()].some((key) => !this.#owed.has(key + 1) && this.#owed.get(key) !== 0);
  }

  /** Whether this value starts a private key, or continues one. */
  take(key: number, value: Uint8Array): boolean {
    const text = byteString(value);
    const end = Math.max(this.#owed.get(key) ?? 0, endOfKey(text));
    if (end > 0) this.#owed.set(key + 1, PEM_END.test(text) ? 0 : Math.max(0, end - value.length));
    else this.#owed.delete(key + 1);
    return end > 0;
  }
}

/** For a value whose neighbours in the store are not known, so that all which could be a part of a key is taken for one. */
export function secrecyOfValue(key: number | undefined, value: Uint8Array): StoredSecrecy | undefined {
  if (key !== undefined && isSecretPsKey(key)) return "password";
  if (endOfKey(byteString(value)) > 0) return "private-key";
  const mayBePart = key === undefined || psTypeOf(key) === "bytes";
  return mayBePart && looksLikeKeyPart(value) ? "private-key" : undefined;
}

/** The secrets of a whole store. `null` stands for a value that is not known. */
export function secretsOfStore(
  store: ReadonlyMap<number, Uint8Array> | Readonly<Record<number, Uint8Array | null>>,
): StoreSecrets {
  const pairs: [number | string, Uint8Array | null][] = store instanceof Map ? [...store] : Object.entries(store);
  const entries = pairs.map(([key, value]) => [Number(key), value] as const).sort(([a], [b]) => a - b);
  const parts = new KeyParts();
  const secrets = new Map<number, StoredSecrecy>();
  for (const [key, value] of entries) {
    if (isSecretPsKey(key)) secrets.set(key, "password");
    else if (value && parts.take(key, value)) secrets.set(key, "private-key");
  }
  const partsMayBeAnywhere = parts.isUnfinished || entries.some(([, value]) => !value);
  for (const [key, value] of entries) {
    if (!value || psTypeOf(key) !== "bytes") continue;
    if (looksLikeKeyPart(value, partsMayBeAnywhere ? SHORTEST_LONE_PART : SHORTEST_ORPHAN))
      secrets.set(key, "private-key");
  }
  return secrets;
}
