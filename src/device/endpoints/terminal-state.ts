import type { News } from "../news.ts";

export type TerminalsState = Record<string, never>;

export function reduceTerminals(state: TerminalsState, _news: News, _at: number | undefined): TerminalsState {
  return state;
}
