import { byteString } from "./text.ts";

/** From the first byte of a secret up to the byte behind it. */
export type Span = [start: number, end: number];

/** A name that ends in one of these has a secret value, as `access_token` and `X-Api-Key` have. */
const ENDINGS =
  "authorization cookie token secret password passwd passphrase pwd signature credential jwt apikey accesskey -key _key ?key &key";
/** These are too short to be known as the end of a longer word. */
const WORDS = "pass psk sig auth appid";
const NAME = `(?:${ENDINGS.replace("?", "\\?").replaceAll(" ", "|")}|(?<![a-z])(?:${WORDS.replaceAll(" ", "|")}))`;

const SECRET_NAME = new RegExp(`${NAME}$`, "i");
const BEFORE_COLON = new RegExp(`${NAME}("?)[ \\t]?$`, "i");
const BEFORE_FORM_PART = new RegExp(`${NAME}"\\r\\n\\r$`, "i");

const Byte = { Tab: 9, Lf: 10, Cr: 13, Space: 32, Quote: 34, And: 38, Colon: 58, Semicolon: 59, Equals: 61 };
const BACKSLASH = 92;
const LOWER_CASE = 0x20;
/** More than the longest of the patterns above needs. */
const CARRIED = 24;

function pairOf(first: number, second: number): number {
  return ((first | LOWER_CASE) << 8) | second | LOWER_CASE;
}

/** The last two letters of each name. Nearly all other names are ruled out by these alone. */
const LAST_LETTERS = new Uint8Array(65_536);
for (const name of `${ENDINGS} ${WORDS}`.split(" "))
  LAST_LETTERS[pairOf(name.charCodeAt(name.length - 2), name.charCodeAt(name.length - 1))] = 1;

const MAY_START_A_VALUE = new Uint8Array(256);
for (const byte of [Byte.Colon, Byte.Equals, Byte.Lf]) MAY_START_A_VALUE[byte] = 1;

const signAt = (bytes: Uint8Array, at: number): number => MAY_START_A_VALUE[bytes[at] as number] as number;

/** Where the next byte is behind which a value may start, or `end`. All socket data passes here, so it looks at four at a time. */
function nextSign(bytes: Uint8Array, start: number, end: number): number {
  let at = start | 0;
  for (; at + 4 <= end; at += 4)
    if (signAt(bytes, at) | signAt(bytes, at + 1) | signAt(bytes, at + 2) | signAt(bytes, at + 3)) break;
  while (at < end && signAt(bytes, at) === 0) at++;
  return at;
}

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

export function addSpan(spans: Span[], start: number, end: number): void {
  const last = spans.at(-1);
  if (last?.[1] === start) last[1] = end;
  else spans.push([start, end]);
}

/** Where in a secret value the text is. The attributes behind the value of a `new-cookie` are no secret. */
type Place = "header" | "new-cookie" | "line-end" | "form" | "before-json" | "json" | "json-escape";

/** Finds the values of secret names in headers, queries, forms and JSON. The text comes in pieces that may end anywhere. */
export class TextSecrets {
  /** The last bytes before the present piece. */
  readonly #carried = new Uint8Array(CARRIED);
  #place: Place | undefined;
  #hasValueBegun = false;

  /** The text has ended, and what follows is another. */
  end(): void {
    this.#place = undefined;
    this.#carried[CARRIED - 1] = 0xff;
  }

  /** Adds the secrets in `bytes`, between `start` and `end`, to `spans`. */
  find(bytes: Uint8Array, start: number, end: number, spans: Span[]): void {
    for (let at = start; at < end; at++) {
      if (this.#place && this.#isSecret(bytes[at] as number)) addSpan(spans, at, at + 1);
      if (this.#place) continue;
      at = nextSign(bytes, at, end);
      if (at === end) break;
      this.#place = this.#placeBehind(bytes, start, at);
      this.#hasValueBegun = false;
    }
  }

  /** Keeps the end of what was searched, because the text goes on in another piece. */
  carry(bytes: Uint8Array, start: number, end: number): void {
    const carried = this.#carried;
    const kept = Math.max(0, CARRIED - (end - start));
    for (let index = 0; index < kept; index++) carried[index] = carried[CARRIED - kept + index] as number;
    for (let index = kept; index < CARRIED; index++) carried[index] = bytes[end - CARRIED + index] as number;
  }

  #byteAt(bytes: Uint8Array, start: number, at: number): number {
    return (at >= start ? bytes[at] : this.#carried[CARRIED + at - start]) as number;
  }

  #placeBehind(bytes: Uint8Array, start: number, at: number): Place | undefined {
    const sign = bytes[at];
    let last = sign === Byte.Lf ? at - 4 : at - 1;
    if (this.#byteAt(bytes, start, last) <= Byte.Space) last--;
    if (this.#byteAt(bytes, start, last) === Byte.Quote) last--;
    if (!LAST_LETTERS[pairOf(this.#byteAt(bytes, start, last - 1), this.#byteAt(bytes, start, last))]) return undefined;
    const before = byteString(this.#carried) + byteString(bytes.subarray(Math.max(start, at - CARRIED), at));
    if (sign === Byte.Equals) return isSecretName(before) ? "form" : undefined;
    if (sign === Byte.Lf) return BEFORE_FORM_PART.test(before) ? "header" : undefined;
    const name = BEFORE_COLON.exec(before);
    if (!name) return undefined;
    if (name[1]) return "before-json";
    return /set-cookie$/i.test(before) ? "new-cookie" : "header";
  }

  /** Moves on by one byte of a value. */
  #isSecret(byte: number): boolean {
    const isBlank = byte === Byte.Space || byte === Byte.Tab;
    const endsLine = byte === Byte.Cr || byte === Byte.Lf;
    switch (this.#place) {
      case "new-cookie":
      case "header":
        if (byte === Byte.Lf) return this.#moveTo("line-end");
        if (byte === Byte.Semicolon && this.#place === "new-cookie") return this.#moveTo(undefined);
        this.#hasValueBegun ||= !isBlank;
        return this.#hasValueBegun && !endsLine;
      case "line-end":
        // A line that starts with a blank continues the header.
        this.#hasValueBegun = false;
        return this.#moveTo(isBlank ? "header" : undefined);
      case "form":
        if (byte === Byte.Quote && !this.#hasValueBegun) return this.#moveTo("json");
        this.#hasValueBegun = true;
        return isBlank || endsLine || byte === Byte.And || byte === Byte.Quote ? this.#moveTo(undefined) : true;
      case "before-json":
        return isBlank || endsLine ? false : this.#moveTo(byte === Byte.Quote ? "json" : undefined);
      case "json":
        if (byte === Byte.Quote || endsLine) return this.#moveTo(undefined);
        if (byte === BACKSLASH) this.#place = "json-escape";
        return true;
      default:
        this.#place = "json";
        return true;
    }
  }

  #moveTo(place: Place | undefined): false {
    this.#place = place;
    return false;
  }
}
