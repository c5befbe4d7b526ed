import { isRestart, type News } from "../news.ts";

export interface HttpState {
  /** The arguments of `https_enable`, as last set here. The module cannot report them. */
  servers?: { https: number; dhcps: number; dnss: number };
}

export function reduceHttp(state: HttpState, news: News, _at: number | undefined): HttpState {
  if (isRestart(news)) return state.servers ? {} : state;
  return news.name === "https_enable" ? { ...state, servers: news.params } : state;
}
