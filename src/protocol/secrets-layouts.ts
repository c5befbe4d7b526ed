import { MQTT, startsMqttPacket } from "./mqtt-header.ts";
import { isSecretName } from "./secrets-text.ts";

// Just enough of MQTT and HTTP to know where their secrets are, before a message is whole. Decoding is done elsewhere.

/** What the next bytes of a stream are. */
export interface Stretch {
  /** `text` is searched for secret names. `framing` is not, and does not interrupt the text around it. */
  is: "text" | "framing" | "secret";
  length: number | "line";
  /** The layout is given so many of its first bytes, as a character for each. */
  read?: number;
  /** No value goes on behind it. */
  endsText?: true;
}

/** Describes a stream stretch by stretch, and returns when it can no longer tell what follows. */
export type Layout<Result = void> = Generator<Stretch, Result, string>;

/** Counts the bytes of the stream. */
export interface Cursor {
  passed: number;
}

const HEAD_LINE: Stretch = { is: "text", length: "line", read: 48 };
const CHUNK_LINE: Stretch = { is: "framing", length: "line", read: 16 };
const ONE_BYTE: Stretch = { is: "framing", length: 1, read: 1 };

const RESPONSE_START = "HTTP/1.";
const STARTS_HTTP = Array.from("DGHOP", (letter) => letter.charCodeAt(0));

function* httpMessages(): Layout {
  // The response to a HEAD announces a body that does not come. The next response is found in its place.
  let hasBegun = false;
  while (hasBegun || /^([A-Z]{3,9} [/*h]|HTTP\/1\.)/.test(yield HEAD_LINE)) {
    let length = 0;
    let isChunked = false;
    for (let line = yield HEAD_LINE; line.trim() !== ""; line = yield HEAD_LINE) {
      if (!"CcTt".includes(line.charAt(0))) continue;
      length = Number(/^content-length:\s*(\d+)/i.exec(line)?.[1] ?? length);
      isChunked ||= /^transfer-encoding:\s*chunked/i.test(line);
    }
    hasBegun = yield* isChunked ? httpChunks() : httpBody(length);
  }
}

/** Gives true if it has read the first line of a response instead. */
function* httpBody(length: number): Layout<boolean> {
  const start = yield { is: "text", length: Math.min(length, RESPONSE_START.length), read: RESPONSE_START.length };
  const isResponse = length > 0 && RESPONSE_START.startsWith(start);
  yield isResponse ? HEAD_LINE : { is: "text", length: length - start.length, endsText: true };
  return isResponse;
}

/** Gives true if it has read the first line of a response instead. */
function* httpChunks(): Layout<boolean> {
  for (;;) {
    const line = yield CHUNK_LINE;
    if (line.startsWith(RESPONSE_START)) return true;
    const length = Number.parseInt(line, 16);
    if (!(length > 0)) break;
    yield { is: "text", length };
    yield CHUNK_LINE;
  }
  yield { is: "text", length: 0, endsText: true };
  while ((yield HEAD_LINE).trim() !== "");
  return false;
}

function* byte(): Layout<number> {
  return (yield ONE_BYTE).charCodeAt(0);
}

/** A number of one to four bytes, of which the first has been read. */
function* numberFrom(first: number): Layout<number> {
  let value = first & 0x7f;
  for (let shift = 7, last = first; last >= 0x80 && shift < 28; shift += 7) {
    last = (yield ONE_BYTE).charCodeAt(0);
    value |= (last & 0x7f) << shift;
  }
  return value;
}

function* variableNumber(): Layout<number> {
  return yield* numberFrom(yield* byte());
}

const AUTHENTICATION_DATA = 0x16;
const USER_PROPERTY = 0x26;
/** The properties of CONNECT, its will, CONNACK and AUTH that are numbers, by their size. All others start with a length. */
const NUMBER_PROPERTIES: [size: number, ids: number[]][] = [
  [1, [0x01, 0x17, 0x19, 0x24, 0x25, 0x28, 0x29, 0x2a]],
  [2, [0x13, 0x21, 0x22]],
  [4, [0x02, 0x11, 0x18, 0x27]],
];
/** Other binary data can start like a CONNACK or an AUTH. This has room for the longest authentication data. */
const LONGEST_ANSWER = 128 * 1024;
const ConnectFlag = { Will: 0x04, Password: 0x40, UserName: 0x80 };

/** The body of one MQTT packet. A field whose length is wrong still ends with the packet. */
class MqttBody {
  readonly #cursor: Cursor;
  readonly #end: number;

  constructor(cursor: Cursor, length: number) {
    this.#cursor = cursor;
    this.#end = cursor.passed + length;
  }

  get left(): number {
    return Math.max(0, this.#end - this.#cursor.passed);
  }

  /** Gives false if this is no CONNECT after all. */
  *connect(): Layout<boolean> {
    if ((yield* byte()) !== 0) return false;
    const nameLength = yield* byte();
    if (nameLength > 6 || !(yield { is: "text", length: nameLength, read: 2 }).startsWith("MQ")) return false;
    const hasProperties = ((yield* byte()) & 0x7f) === 5;
    const flags = yield* byte();
    yield { is: "framing", length: 2 };
    if (hasProperties) yield* this.#properties(yield* variableNumber());
    yield* this.#field("text");
    if (flags & ConnectFlag.Will) {
      if (hasProperties) yield* this.#properties(yield* variableNumber());
      yield* this.#field("text");
      yield* this.#field("text");
    }
    // Some brokers take a token as the user name, and no password.
    if (flags & ConnectFlag.UserName) yield* this.#field(flags & ConnectFlag.Password ? "text" : "secret");
    yield* this.#field("secret");
    yield { is: "secret", length: this.left };
    return true;
  }

  /** CONNACK and AUTH. Gives false if this is neither. */
  *answer(kind: number): Layout<boolean> {
    if (this.left === 0) return kind === MQTT.auth;
    if (this.left > LONGEST_ANSWER) return false;
    const first = yield* byte();
    if (!(kind === MQTT.auth ? [0, 0x18, 0x19] : [0, 1]).includes(first)) return false;
    if (kind === MQTT.connack) yield* byte();
    if (this.left === 0) return true;
    const length = yield* variableNumber();
    if (length !== this.left) return false;
    yield* this.#properties(length);
    return true;
  }

  *#field(is: Stretch["is"]): Layout<string> {
    if (this.left < 2) return "";
    const length = (yield* byte()) * 256 + (yield* byte());
    return yield { is, length: Math.min(length, this.left), read: 64, endsText: true };
  }

  *#properties(length: number): Layout {
    const leftBehind = Math.max(0, this.left - length);
    while (this.left > leftBehind) {
      const id = yield* byte();
      const size = NUMBER_PROPERTIES.find(([, ids]) => ids.includes(id))?.[0];
      if (size) yield { is: "framing", length: size };
      else if (id === USER_PROPERTY) yield* this.#field(isSecretName(yield* this.#field("text")) ? "secret" : "text");
      else yield* this.#field(id === AUTHENTICATION_DATA ? "secret" : "text");
    }
  }
}

function* mqttPackets(cursor: Cursor): Layout {
  for (;;) {
    const first = (yield ONE_BYTE).charCodeAt(0);
    if (!startsMqttPacket(first)) return;
    const kind = first >> 4;
    const second = (yield ONE_BYTE).charCodeAt(0);
    // Starting a generator costs as much as searching a short packet.
    const length = second < 0x80 ? second : yield* numberFrom(second);
    if (kind === MQTT.connect) {
      if (!(yield* new MqttBody(cursor, length).connect())) return;
    } else if (kind === MQTT.connack || kind === MQTT.auth) {
      if (!(yield* new MqttBody(cursor, length).answer(kind))) return;
    } else yield { is: "text", length, endsText: true };
  }
}

/** The layout of a stream that may start with this byte. It soon returns if the guess was wrong. */
export function layoutFrom(first: number, cursor: Cursor): Layout | undefined {
  if (first === MQTT.connect << 4 || first === MQTT.connack << 4 || first === MQTT.auth << 4)
    return mqttPackets(cursor);
  return STARTS_HTTP.includes(first) ? httpMessages() : undefined;
}
