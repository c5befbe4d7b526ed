import { withNewest } from "../newest.ts";
import { isRestart, type News } from "../news.ts";
import { type GpioState, reduceGpio } from "./gpio-state.ts";
import { type Levels, withLevels } from "./levels.ts";
import { reduceTimers, type TimersState } from "./timer-state.ts";
import { reportedSettings, type UartSettings } from "./uart-settings.ts";

export const SAMPLES_KEPT = 3000;

export interface Sample {
  /** Milliseconds since 1970. A capture may not have it. */
  at: number | undefined;
  input: number;
  value: number;
}

export interface HardwareState extends GpioState, TimersState {
  samples?: readonly Sample[];
  levels?: Levels;
  uarts?: Readonly<Record<number, UartSettings | undefined>>;
  /** As last set. */
  powerLimit?: number;
  temporaryMac?: string;
}

export function reduceHardware(state: HardwareState, news: News, at: number | undefined): HardwareState {
  // Samples are measurements, and not settings, so a restart does not undo them.
  if (isRestart(news)) return { samples: state.samples, levels: state.levels };
  switch (news.name) {
    case "hardware_adc_read": {
      const { input, value } = news.fields;
      return { ...state, samples: withNewest(state.samples, { at, input, value }, SAMPLES_KEPT) };
    }
    case "hardware_uart_conf":
      return { ...state, uarts: { ...state.uarts, [news.fields.id]: reportedSettings(news.fields) } };
    case "hardware_uart_conf_set":
      return { ...state, uarts: news.params && { ...state.uarts, [news.params.id]: undefined } };
    case "system_set_max_power_saving_state":
      return { ...state, powerLimit: news.params?.state };
    case "config_set_mac":
      return { ...state, temporaryMac: news.params?.mac };
    default: {
      const next: HardwareState = reduceGpio(state, news);
      if (news.name === "hardware_read_gpio" && news.params && at !== undefined)
        return { ...next, levels: withLevels(state.levels, { ...news.params, ...news.fields }, at) };
      return reduceTimers(next, news);
    }
  }
}
