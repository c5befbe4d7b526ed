import type { News } from "../news.ts";

export type HttpState = Record<string, never>;

export function reduceHttp(state: HttpState, _news: News, _at: number | undefined): HttpState {
  return state;
}
