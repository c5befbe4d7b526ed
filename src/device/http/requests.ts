import { concat, NO_BYTES } from "../../protocol/bytes.ts";
import type { News } from "../news.ts";
import { extendHead, HEAD_LIMIT, headLines, maskSecretHeaders } from "./headers.ts";

export const REQUEST_LIMIT = 50;
export const BODY_LIMIT = 4096;
/** In the order of their numbers. */
export const METHODS = ["GET", "PUT", "POST", "DELETE"] as const;
/** The module waits 2 s. An error that names no request is not about one that has been idle for much less. */
const SURELY_IDLE_MS = 1500;
const UNKNOWN_ERROR = 254;

export interface WebRequest {
  /** Counts up here. The module's own numbers can come again. */
  serial: number;
  number: number;
  at: number | undefined;
  lastActionAt: number | undefined;
  method: string;
  resource: Uint8Array;
  /** With its secret values masked. */
  head: string;
  /** At most the first `BODY_LIMIT` of `bodySize` bytes. */
  body: Uint8Array;
  bodySize: number;
  status: "arriving" | "waiting" | "answering" | "answered" | "timed-out" | "dropped";
  /** The first line of the reply. */
  replyLine?: string;
  replySize: number;
}

/** Newest first. */
export type WebRequests = readonly WebRequest[] | undefined;

export function isOpen({ status }: WebRequest): boolean {
  return status === "arriving" || status === "waiting" || status === "answering";
}

export function dropOpen(requests: WebRequests, isHit: (request: WebRequest) => boolean = isOpen): WebRequests {
  if (!requests?.some(isHit)) return requests;
  return requests.map((request) => (isHit(request) ? { ...request, status: "dropped" } : request));
}

function idlest(requests: WebRequests, at: number | undefined): WebRequest | undefined {
  const idleMs = ({ lastActionAt }: WebRequest): number =>
    at === undefined || lastActionAt === undefined ? SURELY_IDLE_MS : at - lastActionAt;
  const idle = requests?.filter((request) => isOpen(request) && idleMs(request) >= SURELY_IDLE_MS);
  return idle?.sort((a, b) => idleMs(b) - idleMs(a) || a.serial - b.serial)[0];
}

export function reduceRequests(requests: WebRequests, news: News, at: number | undefined): WebRequests {
  const change = (number: number | undefined, next: (request: WebRequest) => Partial<WebRequest>): WebRequests => {
    const open = requests?.find((request) => request.number === number && isOpen(request));
    if (!open) return requests;
    return requests?.map((request) => (request === open ? { ...open, ...next(open), lastActionAt: at } : request));
  };
  switch (news.name) {
    case "https_api_request": {
      const { request: number, method, resource } = news.fields;
      const earlier = dropOpen(requests, (request) => request.number === number && isOpen(request)) ?? [];
      const request: WebRequest = {
        serial: (earlier[0]?.serial ?? 0) + 1,
        number,
        at,
        lastActionAt: at,
        method: METHODS[method] ?? `method ${method}`,
        resource,
        head: "",
        body: NO_BYTES,
        bodySize: 0,
        status: "arriving",
        replySize: 0,
      };
      return [request, ...earlier].slice(0, REQUEST_LIMIT);
    }
    case "https_api_request_header":
      return change(news.fields.request, ({ head }) => ({
        head: maskSecretHeaders(extendHead(head, news.fields.data)).slice(0, HEAD_LIMIT),
      }));
    case "https_api_request_data":
      return change(news.fields.request, ({ body, bodySize }) => ({
        body: concat([body, news.fields.data.subarray(0, BODY_LIMIT - body.length)]),
        bodySize: bodySize + news.fields.data.length,
      }));
    case "https_api_request_finished":
      return change(news.fields.request, () => ({ status: "waiting" }));
    case "https_api_response": {
      const data = news.params?.data ?? NO_BYTES;
      return change(news.params?.request, ({ replyLine, replySize }) => ({
        status: "answering",
        replyLine: replyLine ?? headLines(extendHead("", data))[0],
        replySize: replySize + data.length,
      }));
    }
    case "https_api_response_finish": {
      // A script's response does not say which request it ended. It is taken to answer them in order.
      const number = news.params?.request ?? requests?.findLast(({ status }) => status === "waiting")?.number;
      return change(number, () => ({ status: "answered" }));
    }
    case "https_error":
      return news.fields.reason === UNKNOWN_ERROR
        ? requests
        : change(idlest(requests, at)?.number, () => ({ status: "timed-out" }));
    case "https_error_detailed":
      return change(news.fields.request, () => ({
        status: news.fields.reason === UNKNOWN_ERROR ? "dropped" : "timed-out",
      }));
    case "https_enable":
      return news.params && !(news.params.https & 1) ? dropOpen(requests) : requests;
    case "sme_interface_status":
      return news.fields.status === 0 ? dropOpen(requests) : requests;
    default:
      return requests;
  }
}
