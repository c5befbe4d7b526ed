import { concat } from "../../protocol/bytes.ts";
import { utf8 } from "../../protocol/text.ts";

export const METHODS = ["GET", "PUT", "POST", "DELETE"] as const;
const HOME_PAGE = "<!doctype html><title>WGM110</title><h1>Simulated WGM110</h1>\n";

/** A web request from someone on the module's network. */
export interface Visit {
  method: (typeof METHODS)[number];
  path: string;
  /** `Name: value` lines. */
  headers: readonly string[];
  body: Uint8Array;
  /** The visitor falls silent half way through. */
  stalls?: boolean;
}

export interface VisitOutcome {
  ending: "answered" | "timed-out" | "dropped";
  received: Uint8Array;
}

/** An answer that the module gives by itself. */
export function page(status: string, body = utf8(`${status}\n`)): VisitOutcome {
  const head = `HTTP/1.1 ${status}\r\nContent-Length: ${body.length}\r\nConnection: close\r\n\r\n`;
  return { ending: "answered", received: concat([utf8(head), body]) };
}

export function fromFlash({ method, path }: Visit): VisitOutcome {
  if (!/^\/(index\.html)?(\?|$)/.test(path)) return page("404 Not Found");
  return method === "GET" ? page("200 OK", utf8(HOME_PAGE)) : page("405 Method Not Allowed");
}
