import type { News } from "../news.ts";

export type HardwareState = Record<string, never>;

export function reduceHardware(state: HardwareState, _news: News, _at: number | undefined): HardwareState {
  return state;
}
