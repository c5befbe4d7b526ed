import type { News } from "../news.ts";

export type NetworkState = Record<string, never>;

export function reduceNetwork(state: NetworkState, _news: News, _at: number | undefined): NetworkState {
  return state;
}
