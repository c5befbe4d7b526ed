import { GPIO_MODE, GPIO_TRIGGER } from "../../protocol/enums.ts";
import type { News } from "../news.ts";
import { pinName, pinsIn } from "./pins.ts";

export const INTERRUPTS_KEPT = 200;

export interface PinState {
  /** As last set: the module cannot report these two. */
  mode?: number;
  output?: number;
  /** As last read. Whatever may have moved it makes it unknown. */
  level?: number;
}

export interface Interrupt {
  /** Counts from 1. */
  serial: number;
  /** A pin whose port is not known is named by its number. */
  pins: string[];
  /** Milliseconds since the module's reset. */
  timestamp: number;
}

export interface GpioState {
  /** By name, such as `PA3`. */
  pins?: Readonly<Record<string, PinState>>;
  /** By pin number: all ports share one interrupt for each. */
  triggers?: Readonly<Record<number, { port: number; trigger: number } | undefined>>;
  interrupts?: readonly Interrupt[];
  debugActive?: boolean;
}

function changed(state: GpioState, port: number, mask: number, change: (pin: number) => PinState): GpioState {
  const pins = { ...state.pins };
  for (const pin of pinsIn(mask)) {
    const name = pinName({ port, pin });
    pins[name] = { ...pins[name], ...change(pin) };
  }
  return { ...state, pins };
}

function interrupted(state: GpioState, mask: number, timestamp: number): GpioState {
  let next = state;
  const pins = pinsIn(mask).map((pin) => {
    const port = state.triggers?.[pin]?.port;
    if (port === undefined) return `pin ${pin}`;
    next = changed(next, port, 1 << pin, () => ({ level: undefined }));
    return pinName({ port, pin });
  });
  const earlier = state.interrupts ?? [];
  const serial = (earlier.at(-1)?.serial ?? 0) + 1;
  return { ...next, interrupts: [...earlier, { serial, pins, timestamp }].slice(-INTERRUPTS_KEPT) };
}

export function isOutput(pin: PinState | undefined): boolean {
  return pin?.mode === GPIO_MODE.push_pull;
}

export function reduceGpio(state: GpioState, news: News): GpioState {
  if (news.name === "hardware_interrupt") return interrupted(state, news.fields.interrupts, news.fields.timestamp);
  if (!("params" in news && news.params)) return state;
  switch (news.name) {
    case "hardware_configure_gpio": {
      const { port, pin, mode, output } = news.params;
      return changed(state, port, 1 << pin, () => ({ mode, output, level: undefined }));
    }
    case "hardware_write_gpio": {
      const { port, mask, data } = news.params;
      return changed(state, port, mask, (pin) => ({ output: (data >> pin) & 1, level: undefined }));
    }
    case "hardware_read_gpio":
      return changed(state, news.params.port, news.params.mask, (pin) => ({ level: (news.fields.data >> pin) & 1 }));
    case "hardware_configure_gpio_interrupt": {
      const { port, pin, trigger } = news.params;
      const entry = trigger === GPIO_TRIGGER.disabled ? undefined : { port, trigger };
      return { ...state, triggers: { ...state.triggers, [pin]: entry } };
    }
    case "hardware_dbg_interface_set_active":
      return { ...state, debugActive: news.params.active === 1 };
    default:
      return state;
  }
}
