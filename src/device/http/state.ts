import { sameBytes } from "../../protocol/bytes.ts";
import { isRestart, type News } from "../news.ts";
import { dropOpen, reduceRequests, type WebRequests } from "./requests.ts";

const PATH_LIMIT = 64;

export interface ServedPath {
  path: Uint8Array;
  resource: number;
}

/** The module cannot report its web server's settings, so they are as last set here. */
export interface HttpState {
  /** The arguments of `https_enable`. */
  servers?: { https: number; dhcps: number; dnss: number };
  detailedErrors?: boolean;
  paths?: readonly ServedPath[];
  requests?: WebRequests;
  /** The last error that was about no listed request. */
  otherError?: { reason: number; at: number | undefined };
}

export function reduceHttp(state: HttpState, news: News, at: number | undefined): HttpState {
  if (isRestart(news)) return { requests: dropOpen(state.requests) };
  const requests = reduceRequests(state.requests, news, at);
  const next = requests === state.requests ? state : { ...state, requests };
  switch (news.name) {
    case "https_enable":
      return { ...next, servers: news.params };
    case "https_enable_detailed_error":
      return { ...next, detailedErrors: news.params && news.params.enable !== 0 };
    case "https_add_path": {
      const added = news.params;
      if (!added) return next;
      const others = state.paths?.filter(({ path }) => !sameBytes(path, added.path)) ?? [];
      return { ...next, paths: [...others, added].slice(-PATH_LIMIT) };
    }
    case "https_error":
    case "https_error_detailed":
      return next === state ? { ...state, otherError: { reason: news.fields.reason, at } } : next;
    default:
      return next;
  }
}
