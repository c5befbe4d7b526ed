import type { News } from "../news.ts";
import type { ClockTime } from "./clock-time.ts";
import type { PwmTimer } from "./pwm-plan.ts";

export interface SoftTimer {
  handle: number;
  /** Unknown for one that a script started. */
  ms?: number;
  once?: boolean;
  fired: number;
}

export interface TimersState {
  pwm?: Readonly<Record<number, PwmTimer>>;
  soft?: readonly SoftTimer[];
  clockEnabled?: boolean;
  /** As last read. */
  time?: ClockTime;
  alarm?: { time?: ClockTime; rang: boolean };
}

function withSoft(state: TimersState, handle: number, timer: SoftTimer | undefined): TimersState {
  const others = state.soft?.filter((each) => each.handle !== handle) ?? [];
  return { ...state, soft: timer ? [...others, timer].sort((a, b) => a.handle - b.handle) : others };
}

export function reduceTimers(state: TimersState, news: News): TimersState {
  if (news.name === "hardware_soft_timer") {
    const { handle } = news.fields;
    const timer = state.soft?.find((each) => each.handle === handle);
    return withSoft(state, handle, { ...timer, handle, fired: (timer?.fired ?? 0) + 1 });
  }
  if (news.name === "hardware_rtc_alarm") return { ...state, alarm: { ...state.alarm, rang: true } };
  if (news.name === "hardware_rtc_get_time") return { ...state, clockEnabled: true, time: news.fields };
  if (!("params" in news && news.params)) return state;
  switch (news.name) {
    case "hardware_set_soft_timer": {
      const { handle, time, single_shot } = news.params;
      return withSoft(state, handle, time > 0 ? { handle, ms: time, once: single_shot === 1, fired: 0 } : undefined);
    }
    case "hardware_timer_init": {
      const { index, location, prescale, top_value: top } = news.params;
      const compare = state.pwm?.[index]?.compare ?? {};
      return { ...state, pwm: { ...state.pwm, [index]: { location, prescale, top, compare } } };
    }
    case "hardware_timer_initcc": {
      const { index, channel, mode, compare_value } = news.params;
      const timer = state.pwm?.[index];
      if (!timer) return state;
      const { [channel]: _, ...others } = timer.compare;
      const compare = mode ? { ...others, [channel]: compare_value } : others;
      return { ...state, pwm: { ...state.pwm, [index]: { ...timer, compare } } };
    }
    case "hardware_rtc_init":
      return news.params.enable
        ? { ...state, clockEnabled: true }
        : { ...state, clockEnabled: false, time: undefined, alarm: undefined };
    case "hardware_rtc_set_time":
      return { ...state, time: undefined };
    case "hardware_rtc_set_alarm":
      return { ...state, alarm: { time: news.params, rang: false } };
    default:
      return state;
  }
}
