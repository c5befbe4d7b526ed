import { toHex } from "../protocol/bytes.ts";
import { MASK } from "../protocol/secrets.ts";
import { byteString, utf8 } from "../protocol/text.ts";
import { LONGEST_RUN, RunSet } from "./run-set.ts";

/** A secret is recognised by any run of this many of its bytes, so also when it is split or partly damaged. */
const RUN = LONGEST_RUN;
/** A shorter one would match by chance. The shortest Wi-Fi password has five bytes. */
const SHORTEST = 4;

function keyOf(bytes: Uint8Array, at: number, length: number): string {
  return byteString(bytes.subarray(at, at + length));
}

/** Sixteen bits that depend on the first four bytes, which every run has. */
function hashOfStart(bytes: Uint8Array, at: number): number {
  const pair = (first: number): number => ((bytes[first] as number) << 8) | (bytes[first + 1] as number);
  return Math.imul((pair(at) << 16) | pair(at + 2), 0x9e3779b1) >>> 16;
}

/** The secret as it is, as hex, and as Base64 at each of the three alignments. */
function spellings(secret: Uint8Array): Uint8Array[] {
  const base64 = [0, 1, 2].map((skip) => btoa(keyOf(secret, skip, 3 * Math.floor((secret.length - skip) / 3))));
  return [secret, ...[toHex(secret), toHex(secret).toUpperCase(), ...base64].map(utf8)];
}

/** Secrets that have been seen, to be found again wherever else they turn up. */
export class KnownSecrets {
  /** A host may send the same secret with every attempt. */
  readonly #learnt = new Set<string>();
  readonly #runs = new RunSet();
  /** By how runs start: a bit for each length that one of them has. Nearly all places are ruled out by this alone. */
  readonly #lengths = new Uint16Array(65_536);

  learn(secret: Uint8Array): void {
    // A secret that was blanked before is none.
    if (secret.length < SHORTEST || secret.every((byte) => byte === 0)) return;
    const whole = byteString(secret);
    if (this.#learnt.has(whole)) return;
    this.#learnt.add(whole);
    for (const spelling of spellings(secret)) {
      const length = Math.min(RUN, spelling.length);
      if (length < SHORTEST) continue;
      for (let at = 0; at + length <= spelling.length; at++) {
        this.#runs.add(spelling, at, length);
        const start = hashOfStart(spelling, at);
        this.#lengths[start] = (this.#lengths[start] as number) | (1 << length);
      }
    }
  }

  /** The stretches of `bytes`, from `start` on, that belong to a known secret. */
  find(bytes: Uint8Array, start: number): [start: number, end: number][] {
    const found: [number, number][] = [];
    if (this.#learnt.size === 0) return found;
    for (let at = start; at + SHORTEST <= bytes.length; at++) {
      const lengths = this.#lengths[hashOfStart(bytes, at)] as number;
      for (let length = SHORTEST; lengths >> length > 0 && at + length <= bytes.length; length++)
        if ((lengths >> length) & 1 && this.#runs.has(bytes, at, length)) found.push([at, at + length]);
    }
    return found;
  }
}

/** The body of a private key in PEM, also where the text starts or ends inside it. */
const PEM_KEY = /(?<=PRIVATE KEY-----)[\w+/=\s\\]{16,}|^[\w+/=\s\\]{16,}(?=-----END [A-Z ]*PRIVATE KEY)/g;

/** Another program's text, with a mask for each of these secrets and for any private key. */
export function maskSecrets(text: string, secrets: readonly string[]): string {
  const known = new KnownSecrets();
  for (const secret of secrets)
    for (const form of [secret, JSON.stringify(secret).slice(1, -1), encodeURIComponent(secret)])
      known.learn(utf8(form));
  const bytes = utf8(text.replaceAll("\0", "").replace(PEM_KEY, MASK));
  for (const [start, end] of known.find(bytes, 0)) bytes.fill(0, start, end);
  return new TextDecoder().decode(bytes).replace(/\0+/g, MASK);
}
