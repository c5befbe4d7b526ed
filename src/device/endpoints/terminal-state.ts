import { concat, NO_BYTES } from "../../protocol/bytes.ts";
import { ENDPOINT_TYPE } from "../../protocol/enums.ts";
import { type Secret, starred } from "../../protocol/secrets.ts";
import { withNewest } from "../newest.ts";
import { isRestart, type News } from "../news.ts";

/** What each terminal keeps. All terminals are copied to the page in every frame of a flood, so it is little. */
export const HISTORY = { bytes: 16_384, chunks: 128 };
/** Bytes of one direction join the last chunk while it is smaller and younger than this. */
const JOIN = { bytes: 512, ms: 1000 };

export interface Chunk {
  /** How many bytes had passed before it, in both directions. */
  offset: number;
  at: number | undefined;
  direction: "sent" | "received";
  /** A datagram's sender. */
  from?: string;
  /** Each byte of a password or token is a star. Only a chunk with one has `unmasked`. */
  bytes: Uint8Array;
  unmasked?: Uint8Array;
}

export interface Terminal {
  chunks: readonly Chunk[];
  sent: number;
  received: number;
  /** Its socket is gone, with a reason if it ended by itself. The history stays until the slot is used again. */
  ended?: { reason?: number };
}

/** By endpoint. */
export type TerminalsState = Readonly<Record<number, Terminal>>;

const EMPTY: Terminal = { chunks: [], sent: 0, received: 0 };

/** What one frame adds. */
type Data = Pick<Chunk, "at" | "direction" | "from" | "bytes">;

function joins(last: Chunk, next: Data): boolean {
  const isRecent = (next.at ?? 0) - (last.at ?? 0) < JOIN.ms;
  return last.direction === next.direction && !next.from && last.bytes.length < JOIN.bytes && isRecent;
}

/** Always a copy: a view would keep, and carry to the page, the whole file or read that it is part of. */
function extended({ offset, at, direction, from, bytes, unmasked }: Chunk, data: Uint8Array, secret?: Secret): Chunk {
  const shown = concat([bytes, secret ? starred(data, secret) : data]);
  const whole = (unmasked ?? secret) && concat([unmasked ?? bytes, data]);
  return { offset, at, direction, from, bytes: shown, unmasked: whole };
}

// All socket data passes here, and spreading these objects would take most of the mirror's time.
function appended(state: TerminalsState, endpoint: number, next: Data, secret: Secret | undefined): TerminalsState {
  const { at, direction, from, bytes } = next;
  if (bytes.length === 0 && !from) return state;
  const { chunks: old, sent, received, ended } = state[endpoint] ?? EMPTY;
  const offset = sent + received;
  const last = old.at(-1);
  const isJoined = last && joins(last, next);
  const chunk = extended(isJoined ? last : { offset, at, direction, from, bytes: NO_BYTES }, bytes, secret);
  const chunks = isJoined ? old.with(-1, chunk) : withNewest(old, chunk, HISTORY.chunks);
  while ((chunks[0] as Chunk).offset < offset + bytes.length - HISTORY.bytes) chunks.shift();
  const terminals = { ...state };
  terminals[endpoint] = {
    chunks,
    sent: direction === "sent" ? sent + bytes.length : sent,
    received: direction === "received" ? received + bytes.length : received,
    ended,
  };
  return terminals;
}

function without(state: TerminalsState, endpoint: number): TerminalsState {
  const { [endpoint]: old, ...others } = state;
  return old ? others : state;
}

function freed(state: TerminalsState, endpoint: number): TerminalsState {
  const terminal = state[endpoint];
  return terminal && !terminal.ended ? { ...state, [endpoint]: { ...terminal, ended: {} } } : state;
}

export function reduceTerminals(
  state: TerminalsState,
  news: News,
  at: number | undefined,
  secret?: Secret,
): TerminalsState {
  if (isRestart(news)) return Object.keys(state).length > 0 ? {} : state;
  switch (news.name) {
    case "endpoint_send":
      if (!news.params) return state;
      return appended(state, news.params.endpoint, { at, direction: "sent", bytes: news.params.data }, secret);
    case "endpoint_data":
      return appended(state, news.fields.endpoint, { at, direction: "received", bytes: news.fields.data }, secret);
    case "tcpip_udp_data": {
      const { endpoint, source_address, source_port, data } = news.fields;
      const from = `${source_address}:${source_port}`;
      return appended(state, endpoint, { at, direction: "received", from, bytes: data }, secret);
    }
    case "endpoint_closing": {
      const { endpoint, reason } = news.fields;
      return { ...state, [endpoint]: { ...(state[endpoint] ?? EMPTY), ended: { reason } } };
    }
    case "endpoint_close":
      return freed(state, news.fields.endpoint);
    case "endpoint_status": {
      const { endpoint, type, active } = news.fields;
      if (type === ENDPOINT_TYPE.free) return freed(state, endpoint);
      return active && state[endpoint]?.ended ? without(state, endpoint) : state;
    }
    case "tcpip_start_tcp_server":
    case "tcpip_start_udp_server":
    case "tcpip_tcp_connect":
    case "tcpip_udp_connect":
    case "tcpip_tls_connect":
      return without(state, news.fields.endpoint);
    default:
      return state;
  }
}
