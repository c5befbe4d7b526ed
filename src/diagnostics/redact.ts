import { sameBytes } from "../protocol/bytes.ts";
import { decodeFrame } from "../protocol/framer.ts";
import { fieldsOf, type Message } from "../protocol/messages.ts";
import { FIRST_USER_KEY } from "../protocol/ps-keys.ts";
import { swallowedSecretIn } from "../protocol/secrets.ts";
import { shapeOf } from "../protocol/shape.ts";
import { byteString } from "../protocol/text.ts";
import { Conversation, type Traffic } from "../protocol/traffic.ts";
import { KnownSecrets } from "./known-secrets.ts";
import type { Recording } from "./recorder.ts";

export interface Redaction {
  /** Keeps the application's own data. */
  payloads: boolean;
  /** Keeps the content of skipped bytes, less the secrets that can be recognised in them. A damaged one may not be. */
  skipped?: boolean;
  /** Keeps passwords, though never a private key. */
  passwords?: boolean;
}

const LETTER_X = 0x78;
/**
 * The secrets of sockets that are looked for in other places too. A short piece of one would match by chance, and a product
 * may get a new token for each request.
 */
const TOKENS = { shortest: 8, count: 64 };

/** Skipped text stays recognisable as text, which is a diagnosis by itself. */
export function outline(junk: Uint8Array): Uint8Array {
  return junk.map((byte) => (byte >= 0x20 && byte < 0x7f ? LETTER_X : byte === 10 || byte === 13 ? byte : 0));
}

function isPayload(message: Message, { answers }: Traffic): boolean {
  const { payload, secret } = shapeOf(message).array?.field ?? {};
  return payload ?? (secret === "stored" && Number(fieldsOf(answers?.command ?? message).key) >= FIRST_USER_KEY);
}

/** Blanks secrets and payloads in a stream of traffic. Every piece keeps its length, and a frame stays a frame. */
export class Redactor {
  readonly #options: Redaction;
  readonly #known = new KnownSecrets();
  readonly #tokens = new Set<string>();
  readonly #conversation = new Conversation();
  #sent: { original: Uint8Array; blanked: Uint8Array } | undefined;

  constructor(options: Redaction) {
    this.#options = options;
  }

  /** Lets a secret be found again in other places. `redact` does this too, but can only look forward. */
  learn({ message, bytes, secret }: Traffic): void {
    if (!message || !secret || !this.#removes(secret)) return;
    if (!secret.spans) this.#known.learn(bytes.subarray(secret.start));
    for (const [start, end] of secret.spans ?? []) {
      if (end - start < TOKENS.shortest || this.#tokens.size === TOKENS.count) continue;
      const token = bytes.subarray(shapeOf(message).size).subarray(start, end);
      if (!this.#tokens.has(byteString(token))) this.#known.learn(token);
      this.#tokens.add(byteString(token));
    }
  }

  /** The piece's bytes as a capture may hold them. A stream goes either through this or through `redact`. */
  blank(traffic: Traffic): Uint8Array {
    const { from, message } = traffic;
    this.learn(traffic);
    const sent = this.#sent;
    // An echo stays a copy of its command, which is a diagnosis by itself.
    const isEcho = sent && from === "module" && !message && sameBytes(traffic.bytes, sent.original);
    const bytes = isEcho ? sent.blanked : this.#blanked(traffic);
    if (from === "host" && message) this.#sent = { original: traffic.bytes, blanked: bytes };
    return bytes;
  }

  /** The piece as it would be read from that capture. */
  redact(traffic: Traffic): Traffic {
    const { from, at, opened, message } = traffic;
    const bytes = this.blank(traffic);
    if (opened) this.#conversation.reopened(opened);
    const redacted = this.#conversation.add(
      from,
      { bytes, message: bytes === traffic.bytes ? message : message && decodeFrame(from, bytes) },
      at,
    );
    return traffic.afterCut ? { ...redacted, afterCut: true } : redacted;
  }

  #removes({ secrecy }: NonNullable<Traffic["secret"]>): boolean {
    return !this.#options.passwords || secrecy === "private-key";
  }

  #blanked(traffic: Traffic): Uint8Array {
    const { message, bytes: original, secret } = traffic;
    const start = message ? shapeOf(message).size : 0;
    if (start >= original.length) return original;
    if (secret?.secrecy === "headless" && this.#removes(secret)) return outline(original);
    const blanks = this.#known.find(original, start);
    if (secret && this.#removes(secret)) {
      if (secret.spans) for (const [from, to] of secret.spans) blanks.push([start + from, start + to]);
      else blanks.push([secret.start, original.length]);
    }
    const swallowed = message && swallowedSecretIn(original, start);
    if (swallowed && this.#removes(swallowed)) blanks.push([swallowed.start, original.length]);
    if (message && !this.#options.payloads && isPayload(message, traffic)) blanks.push([start, original.length]);
    const bytes = blanks.length > 0 ? original.slice() : original;
    for (const [from, to] of blanks) bytes.fill(0, from, to);
    return message || this.#options.skipped ? bytes : outline(bytes);
  }
}

/** Goes through the traffic twice, so that a secret is also found before the frame that shows it to be one. */
export function* redacted(traffic: Recording, options: Redaction): Generator<Traffic> {
  const redactor = new Redactor(options);
  for (const piece of traffic) redactor.learn(piece);
  for (const piece of traffic) yield redactor.redact(piece);
}

export function redact(traffic: Recording, options: Redaction): Traffic[] {
  return [...redacted(traffic, options)];
}
