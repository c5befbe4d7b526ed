import type { PinState } from "../../../device/hardware/gpio-state.ts";
import { GPIO_MODE } from "../../../protocol/enums.ts";

/** The command's `output` means something else in each mode, so the two are chosen together. */
export const MODES = [
  { mode: GPIO_MODE.disabled, output: 0, words: "Off", mark: "off" },
  { mode: GPIO_MODE.disabled, output: 1, words: "Off, pull-up", mark: "off↑" },
  { mode: GPIO_MODE.input, output: 0, words: "Input", mark: "in" },
  { mode: GPIO_MODE.input, output: 1, words: "Input, filtered", mark: "in" },
  { mode: GPIO_MODE.input_pull, output: 0, words: "Input, pull-down", mark: "in↓" },
  { mode: GPIO_MODE.input_pull, output: 1, words: "Input, pull-up", mark: "in↑" },
  { mode: GPIO_MODE.input_pull_filter, output: 0, words: "Input, pull-down, filtered", mark: "in↓" },
  { mode: GPIO_MODE.input_pull_filter, output: 1, words: "Input, pull-up, filtered", mark: "in↑" },
  { mode: GPIO_MODE.push_pull, output: 0, words: "Output, low", mark: "out" },
  { mode: GPIO_MODE.push_pull, output: 1, words: "Output, high", mark: "out" },
] as const;

export function modeOf(pin: PinState | undefined): (typeof MODES)[number] | undefined {
  return MODES.find(({ mode, output }) => mode === pin?.mode && output === pin.output);
}

export function levelOf(pin: PinState | undefined): string | undefined {
  return pin?.level === undefined ? undefined : pin.level ? "high" : "low";
}
