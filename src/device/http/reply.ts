import { concat } from "../../protocol/bytes.ts";
import { exactText, mustBe, type Reader } from "../../protocol/readers.ts";
import { printable, utf8 } from "../../protocol/text.ts";
import type { METHODS, WebRequest } from "./requests.ts";

export const REPLY_BODY_LIMIT = 64 * 1024;

/** An answer, and the requests that it is meant for. */
export interface Reply {
  method: "any" | (typeof METHODS)[number];
  /** A whole path, or the start of one followed by `*`. */
  path: string;
  /** Such as `200 OK`. */
  status: string;
  /** `Name: value` lines. */
  headers: string;
  body: string;
}

const REASONS: Readonly<Record<string, string>> = {
  200: "OK",
  201: "Created",
  202: "Accepted",
  204: "No Content",
  301: "Moved Permanently",
  302: "Found",
  400: "Bad Request",
  401: "Unauthorized",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  500: "Internal Server Error",
  503: "Service Unavailable",
};

/** A code, with its usual words if none are given. */
export const replyStatus: Reader<string> = (text, label) => {
  const [, code, words] = /^([2-5]\d\d)(?: +([ -~]{1,100}))?$/.exec(text.trim()) ?? [];
  if (!code) return mustBe(label, "a code from 200 to 599, such as 404 or 404 Not Found");
  return `${code} ${words ?? REASONS[code] ?? "Status"}`;
};

export const replyHeaders: Reader<string> = (text, label) => {
  exactText(0, 2048)(text, label);
  const lines = text.split(/[\r\n]/).map((line) => line.trim());
  const headers = lines.filter((line) => line !== "");
  if (!headers.every((line) => /^[\w!#$%&'*+.^`|~-]+:[\t -~]*$/.test(line)))
    mustBe(label, "lines of ASCII such as Content-Type: text/plain");
  if (headers.some((line) => /^(content-length|connection|transfer-encoding):/i.test(line)))
    mustBe(label, "free of Content-Length, Transfer-Encoding and Connection: the console sees to those");
  return headers.join("\n");
};

export const replyBody: Reader<string> = (text, label) => {
  exactText(0, REPLY_BODY_LIMIT)(text, label);
  return text;
};

/** A path as it travels in a request. A missing first slash is added, and what is not ASCII is percent-encoded. */
export const urlPath: Reader<string> = (text, label) => {
  const path = text.trim().replace(/^\/?/, "/");
  const encoded = path.replace(/[^!-~]+/g, (run) =>
    Array.from(utf8(run), (byte) => `%${byte.toString(16).padStart(2, "0")}`)
      .join("")
      .toUpperCase(),
  );
  const isValid = text.trim() !== "" && encoded.length <= 127 && !/[?#]|:\/\//.test(encoded);
  return isValid ? encoded : mustBe(label, "a path of at most 127 bytes, such as /api, with no host or query");
};

export const pathPattern: Reader<string> = (text, label) => {
  const pattern = urlPath(text.trim() || "*", label);
  return pattern.slice(0, -1).includes("*") ? mustBe(label, "a path with * only at its end, such as /api/*") : pattern;
};

export function checkedReply(reply: Reply): Reply {
  return {
    method: reply.method,
    path: pathPattern(reply.path, "For path"),
    status: replyStatus(reply.status, "Status"),
    headers: replyHeaders(reply.headers, "Headers"),
    body: replyBody(reply.body, "Body"),
  };
}

/** The query of a request is not compared. */
export function fits({ method, path }: Reply, request: WebRequest): boolean {
  const [asked = ""] = printable(request.resource).split("?");
  const fitsPath = path.endsWith("*") ? asked.startsWith(path.slice(0, -1)) : asked === path;
  return fitsPath && (method === "any" || method === request.method);
}

/** The reply that fits best: a whole path before the longest start of one, then a named method before any. */
export function bestReply(replies: readonly Reply[], request: WebRequest): Reply | undefined {
  const reach = ({ path }: Reply): number => (path.endsWith("*") ? path.length : Number.MAX_SAFE_INTEGER);
  const fitting = replies.filter((reply) => fits(reply, request));
  return fitting.sort((a, b) => reach(b) - reach(a) || Number(a.method === "any") - Number(b.method === "any"))[0];
}

/** Assumed: the module passes a reply on as it is, so the status line and the headers are ours to write. */
export function encodeReply({ status, headers, body }: Reply): Uint8Array {
  const content = utf8(body);
  const lines = [
    `HTTP/1.1 ${status}`,
    ...headers.split("\n"),
    `Content-Length: ${content.length}`,
    "Connection: close",
  ];
  return concat([utf8(`${lines.filter((line) => line !== "").join("\r\n")}\r\n\r\n`), content]);
}
