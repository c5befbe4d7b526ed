import type { News } from "../news.ts";

export type CardState = Record<string, never>;

export function reduceCard(state: CardState, _news: News, _at: number | undefined): CardState {
  return state;
}
