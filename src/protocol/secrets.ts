import type { Secrecy } from "./field.ts";
import { type Command, fieldsOf, type Message, type Sender } from "./messages.ts";
import { PS_CAPACITY } from "./ps-keys.ts";
import { HeadSecrets } from "./secrets-http.ts";
import { SocketSecrets } from "./secrets-sockets.ts";
import { KeyParts, looksLikeKeyPart, type StoredSecrecy, secrecyOfValue } from "./secrets-stored.ts";
import type { Span } from "./secrets-text.ts";
import { frameSize, HEADER_SIZE, SHAPES, type Shape, shapeOf } from "./shape.ts";
import { byteString } from "./text.ts";

/** Stands for a secret of any length. */
export const MASK = "********";

/** Where the secret in a piece of traffic starts. It runs to the end, because an array is always the last field. */
export interface Secret {
  start: number;
  /** `headless` is junk at the start of a stream, which may be the rest of a frame with a secret. */
  secrecy: Secrecy | "headless";
  /** Of an endpoint's or the web server's data, only these parts are secret. A capture keeps the rest, so that it can be decoded. */
  spans?: Span[];
}

/** A copy of an endpoint's data, with a star for each secret byte. */
export function starred(data: Uint8Array, { spans = [[0, data.length]] }: Secret): Uint8Array {
  const copy = Uint8Array.from(data);
  for (const [from, to] of spans) copy.fill(MASK.charCodeAt(0), from, to);
  return copy;
}

function mayCarry({ name, kind, array }: Shape): Secrecy | undefined {
  const isData = /^(endpoint_(send|data)|https_api_(request|request_header|request_data|response))$/.test(name);
  return isData && kind !== "response" ? "password" : array?.field.secret;
}

const CARRIERS = SHAPES.filter(mayCarry);
const SECRET_HEADERS = new Map(CARRIERS.map((shape) => [(shape.classId << 8) | shape.id, mayCarry(shape)]));

/** A frame that can carry a secret ends at most this far behind its header. */
const SECRET_REACH = 260;

/** The few values that a wrong baud rate or a floating line gives are no secret, and tell what is wrong. */
function mayBeRestOfSecret(junk: Uint8Array): boolean {
  return /[ -~]{4}|^[ -~\x80-\xf4]*[ -~][ -~\x80-\xf4]*$/.test(byteString(junk)) || looksLikeKeyPart(junk);
}

/**
 * Finds secrets in the junk of one direction. A damaged, cut-off or echoed frame is junk, and its password is still in
 * it, so all junk within a frame's length behind such a header is hidden.
 */
class JunkSecrets {
  /** The last four bytes seen. */
  #header = 0;
  #reach = 0;
  #secrecy: Secrecy = "password";
  /** How many more bytes may belong to a frame whose header came before the stream began. */
  #headless = 0;

  /** What follows may start in the middle of a frame. */
  begin(): this {
    this.#headless = SECRET_REACH;
    return this;
  }

  find(junk: Uint8Array): Secret | undefined {
    const behindHeader = this.#behindHeader(junk);
    const front = junk.subarray(0, Math.min(this.#headless, behindHeader?.start ?? junk.length));
    this.#headless = Math.max(0, this.#headless - junk.length);
    return mayBeRestOfSecret(front) ? { start: 0, secrecy: behindHeader?.secrecy ?? "headless" } : behindHeader;
  }

  /** A whole frame has passed, which uses up as much of the reach. */
  passed(frame: Uint8Array): void {
    this.#header = 0;
    this.#headless = 0;
    this.#reach = Math.max(0, this.#reach - frame.length);
  }

  #behindHeader(junk: Uint8Array): Secret | undefined {
    let found: Secret | undefined;
    for (let i = 0; i < junk.length; i++) {
      if (this.#reach > 0) {
        this.#reach--;
        found ??= { start: i, secrecy: this.#secrecy };
        if (this.#secrecy === "private-key") found.secrecy = this.#secrecy;
      }
      this.#header = (this.#header << 8) | (junk[i] as number);
      const secrecy = (this.#header & 0x78000000) === 0x08000000 && SECRET_HEADERS.get(this.#header & 0xffff);
      if (secrecy) {
        if (this.#reach === 0 || secrecy === "private-key") this.#secrecy = secrecy;
        this.#reach = SECRET_REACH;
      }
    }
    if (found?.secrecy === "stored" && secrecyOfValue(undefined, junk.subarray(found.start)))
      found.secrecy = "private-key";
    return found;
  }
}

function startsCarrier(bytes: Uint8Array, at: number): boolean {
  const length = frameSize(bytes, at);
  return CARRIERS.some(
    ({ classId, id, size }) =>
      classId === bytes[at + 2] && id === bytes[at + 3] && bytes[at + size - 1] === length - size,
  );
}

/**
 * A frame that was cut short takes in the frames behind it, and their secrets with them. Ordinary data often looks like
 * a header, so a frame counts only if its two lengths agree.
 */
export function swallowedSecretIn(frame: Uint8Array, dataStart: number): Secret | undefined {
  for (let at = dataStart; at < frame.length - HEADER_SIZE; at++) {
    if (((frame[at] as number) & 0x78) !== 0x08 || !startsCarrier(frame, at)) continue;
    const secret = new JunkSecrets().find(frame.subarray(at));
    if (secret) return { ...secret, start: at + secret.start };
  }
  return undefined;
}

/** Says where the secret is in each piece of one stream. Some are known only from the pieces before them. */
export class Secrets {
  readonly #junk = {
    host: new JunkSecrets().begin(),
    module: new JunkSecrets().begin(),
  };
  readonly #sockets = new SocketSecrets();
  readonly #requests = new HeadSecrets();
  readonly #replies = new HeadSecrets();
  readonly #keyParts = new KeyParts();
  /** The stored values that were found to be secrets. */
  readonly #values = new Map<string, StoredSecrecy>();

  reopened(): void {
    this.#junk.module.begin();
  }

  inJunk(from: Sender, junk: Uint8Array): Secret | undefined {
    return this.#junkOf(from).find(junk);
  }

  inFrame(from: Sender, frame: Uint8Array, message: Message, answers?: Command): Secret | undefined {
    this.#junkOf(from).passed(frame);
    return this.inMessage(message, answers);
  }

  inMessage(message: Message, answers?: Command): Secret | undefined {
    const { array, size } = shapeOf(message);
    const spans = this.#sockets.find(message, answers);
    if (!array) return undefined;
    const inHead = this.#inHead(message);
    if (inHead !== undefined) return { start: size + Math.min(inHead, spans?.[0]?.[0] ?? inHead), secrecy: "password" };
    if (spans?.[0]) return { start: size + spans[0][0], secrecy: "password", spans };
    if (!array.field.secret) return undefined;
    const value = fieldsOf(message)[array.name] as Uint8Array;
    if (value.length === 0) return undefined;
    const secrecy = array.field.secret === "stored" ? this.#ofStored(message, value, answers) : array.field.secret;
    return secrecy && { start: size, secrecy };
  }

  #junkOf(from: Sender): JunkSecrets {
    return from === "host" ? this.#junk.host : this.#junk.module;
  }

  #inHead(message: Message): number | undefined {
    if (message.name === "https_api_request") {
      this.#requests.begin(message.fields.request);
      this.#replies.begin(message.fields.request);
    } else if (message.name === "https_api_request_header") {
      const { request, data } = message.fields;
      this.#requests.joinLate(request, data);
      return this.#requests.find(request, data);
    } else if (message.name === "https_api_response" && message.kind === "command")
      return this.#replies.find(message.fields.request, message.fields.data);
    return undefined;
  }

  #ofStored(message: Message, value: Uint8Array, answers: Command | undefined): Secrecy | undefined {
    const key = fieldsOf(answers ?? message).key as number | undefined;
    const text = byteString(value);
    // A response does not name its key, and may be a script's. So its value alone can make it a secret.
    const byValue =
      message.kind === "response" ? (this.#values.get(text) ?? secrecyOfValue(undefined, value)) : undefined;
    if (key === undefined) return byValue ?? "stored";
    const secrecy = this.#keyParts.take(key, value) ? "private-key" : secrecyOfValue(key, value);
    if (secrecy && this.#values.size < PS_CAPACITY) this.#values.set(text, secrecy);
    return secrecy ?? byValue;
  }
}

/** The secret of a message that stands alone. A stored value counts as one unless its key is known, and harmless. */
export function secretIn(message: Message, answers?: Command): Secret | undefined {
  return new Secrets().inMessage(message, answers);
}
