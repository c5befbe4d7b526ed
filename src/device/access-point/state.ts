import type { News } from "../news.ts";

export type AccessPointState = Record<string, never>;

export function reduceAccessPoint(state: AccessPointState, _news: News, _at: number | undefined): AccessPointState {
  return state;
}
