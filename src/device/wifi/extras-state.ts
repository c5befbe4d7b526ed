import type { News } from "../news.ts";

export type WifiExtrasState = Record<string, never>;

export function reduceWifiExtras(state: WifiExtrasState, _news: News, _at: number | undefined): WifiExtrasState {
  return state;
}
