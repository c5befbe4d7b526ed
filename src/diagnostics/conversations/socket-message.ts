import { toHex } from "../../protocol/bytes.ts";
import { describeBytes } from "../../protocol/describe.ts";
import { harmless } from "../../protocol/text.ts";
import { formatIsoTime } from "../../protocol/time-of-day.ts";

export type SocketValue = string | number | boolean | Uint8Array | SocketValue[] | SocketFields;

export interface SocketFields {
  [name: string]: SocketValue | undefined;
}

/** What a decoder has read. */
export interface Decoded {
  /** `bytes` is data that is neither MQTT nor HTTP. `socket` is a remark on the socket itself, such as its end. */
  protocol: "mqtt" | "http" | "bytes" | "socket";
  name: string;
  fields: SocketFields;
}

export type Direction = "sent" | "received";

/** One step of a socket's conversation. */
export interface SocketMessage extends Decoded {
  /** Counts from 1. An endpoint serves one socket after another, and each has its own number. */
  conversation: number;
  endpoint: number;
  /** The number of the frame that completed it. */
  seq: number;
  /** That frame's time, in milliseconds since 1970. */
  at: number | undefined;
  /** As the module sees it. A remark on the whole socket has none. */
  direction: Direction | undefined;
}

/** Reads one direction of a socket, from the start of a message on. */
export interface Decoder {
  /** If the bytes are not of its protocol, it gives those that it could not read, and must not be used again. */
  take(bytes: Uint8Array): Uint8Array | undefined;
  /** Nothing more will come. It gives out what it holds. */
  end(): void;
}

/** A longer MQTT packet is only counted, and of a longer HTTP body only the start is kept. */
export const MESSAGE_LIMIT = 1024 * 1024;

export function undecoded(data: Uint8Array): Decoded {
  return { protocol: "bytes", name: "data", fields: { data } };
}

function describeValue(value: SocketValue): string {
  if (value instanceof Uint8Array) return describeBytes(value, false);
  if (typeof value === "string") return `"${harmless(value)}"`;
  if (Array.isArray(value)) return `[${value.map(describeValue).join(" ")}]`;
  return typeof value === "object" ? `{${describeFields(value)}}` : String(value);
}

/** A flag that is not set is left out. */
function describeFields(fields: SocketFields): string {
  let text = "";
  for (const name of Object.keys(fields)) {
    const value = fields[name];
    if (value !== undefined && value !== false) text += `${text && " "}${harmless(name)}=${describeValue(value)}`;
  }
  return text;
}

function headLines({ method, url, version, status, reason, headers }: SocketFields): string[] {
  const first = method ? `${method} ${url} HTTP/${version}` : `HTTP/${version} ${status} ${reason}`;
  return [first, ...(headers as string[][]).map((header) => header.join(": "))].map(harmless);
}

/** The message as harmless text. Only the head of an HTTP message has more than one line. */
export function describeMessage({ protocol, name, fields }: Decoded): string[] {
  if (protocol === "socket") return [fields.text as string];
  if (protocol === "bytes")
    return [`${fields.from ? `${fields.from} ` : ""}${describeValue(fields.data as Uint8Array)}`];
  if (protocol === "http" && name !== "body") return headLines(fields);
  return [`${protocol.toUpperCase()} ${name} ${describeFields(fields)}`.trimEnd()];
}

function toPlain(value: SocketValue | undefined): unknown {
  if (value instanceof Uint8Array) return toHex(value);
  if (Array.isArray(value)) return value.map(toPlain);
  if (typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, toPlain(each)]));
}

/** The message as `--json` prints it. Scripts depend on these keys. */
export function toMessageRow({
  conversation,
  endpoint,
  seq,
  at,
  direction,
  protocol,
  name,
  fields,
}: SocketMessage): object {
  const time = at === undefined ? undefined : formatIsoTime(at);
  return { conversation, endpoint, frame: seq, time, direction, protocol, name, fields: toPlain(fields) };
}
