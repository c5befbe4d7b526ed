import { GPIO_MODE, GPIO_TRIGGER } from "../../protocol/enums.ts";
import { integer } from "../../protocol/readers.ts";
import { HOUR_MS } from "../../protocol/units.ts";
import { type JobHazard, jobsOf } from "../jobs/declare.ts";
import {
  anyText,
  argument,
  form,
  type JobField,
  NO_INPUT,
  oneOfWords,
  optionOr,
  restArguments,
} from "../jobs/fields.ts";
import type { Mirror } from "../mirror.ts";
import { type Board, pinOn, touchablePinOn } from "./board.ts";
import * as gpio from "./gpio.ts";
import { isOutput } from "./gpio-state.ts";
import { MODES } from "./pin-modes.ts";
import { type Pin, pinName } from "./pins.ts";
import * as watching from "./watch-pins.ts";

const job = jobsOf("gpio");
const pin = argument(anyText, "a pin, from PA0 to PF15, or its name in the list of pins");
const board: JobField<Board> = { kind: "implied", help: "", read: (_given, _label, sources) => sources.board() };
const touchable = (values: { pin: string; board: Board }): Pin => touchablePinOn(values.board, values.pin, "The pin");
const MODE_BY_NAME = Object.fromEntries(MODES.map(({ name, mode, output }) => [name, { mode, output }]));

function becomesOutput(at: Pin, { hardware }: Mirror): JobHazard | false {
  const name = pinName(at);
  const body = `If ${name} belongs to this console's UART, or something else drives it, this can cut the link or short the pin. Check the board's wiring.`;
  return !isOutput(hardware.pins?.[name]) && { title: `Make ${name} an output?`, body, action: "Drive it", mild: true };
}

export const readPin = job(gpio.readPin, {
  help: "Read the level of a pin, and leave its mode alone.",
  words: "gpio input high low",
  needs: "identity",
  dependsOn: ["boot", "pins"],
  hazard: null,
  subcommand: {
    path: "gpio get",
    input: form({ pin, board }, ({ pin, board }) => pinOn(board, pin, "The pin")),
    examples: ["PA3"],
  },
});

export const readPorts = job(gpio.readPorts, {
  help: "Read the levels of all pins.",
  words: "gpio ports",
  needs: "identity",
  dependsOn: ["boot", "pins"],
  hazard: null,
  subcommand: { path: "gpio list", input: NO_INPUT, examples: [""] },
});

export const drivePin = job(gpio.drivePin, {
  help: "Make a pin an output, and drive it high or low.",
  words: "gpio write led",
  needs: "identity",
  dependsOn: ["boot", "pins"],
  hazard: becomesOutput,
  subcommand: {
    path: "gpio set",
    input: form({ pin, level: argument(oneOfWords({ high: 1, low: 0 }), "high or low"), board }, (values) => ({
      ...touchable(values),
      level: values.level,
    })),
    examples: ["PC0 high"],
  },
});

export const configurePin = job(gpio.configurePin, {
  help: "Set the mode of a pin: off, an input with or without a pull, or an output.",
  words: "gpio pull-up pull-down",
  needs: "identity",
  dependsOn: ["boot", "pins"],
  hazard: (settings, mirror) => settings.mode === GPIO_MODE.push_pull && becomesOutput(settings, mirror),
  subcommand: {
    path: "gpio mode",
    input: form(
      { pin, mode: argument(oneOfWords(MODE_BY_NAME), Object.keys(MODE_BY_NAME).join(", ")), board },
      (values) => ({ ...touchable(values), ...values.mode }),
    ),
    examples: ["PA3 pull-up"],
  },
});

export const setInterrupt = job(gpio.setInterrupt, {
  help: "Choose the edges on which a pin raises an interrupt. All ports share one for each pin number.",
  words: "gpio button trigger",
  needs: "identity",
  dependsOn: ["boot", "pins"],
  hazard: null,
  subcommand: {
    path: "gpio interrupt",
    input: form(
      { pin, edge: argument(oneOfWords(GPIO_TRIGGER), "rising, falling, both or disabled"), board },
      (values) => ({ ...touchable(values), trigger: values.edge }),
    ),
    examples: ["PA3 both"],
  },
});

export const watchPins = job(watching.watchPins, {
  help: "Follow the levels of pins, and their interrupts. A pulse between two reads shows only as an interrupt.",
  words: "gpio monitor",
  needs: "identity",
  dependsOn: ["boot", "pins"],
  hazard: null,
  subcommand: {
    path: "gpio watch",
    input: form(
      {
        pins: restArguments(anyText, "the pins; all of them, if none is named"),
        every: optionOr("20", "ms", integer(0, HOUR_MS), "the pause between two reads"),
        board,
      },
      ({ pins, every, board }) => ({ pins: pins.map((pin) => pinOn(board, pin, "The pin")), everyMs: every }),
    ),
    examples: ["PA3 PC0 --for 2"],
    untilStopped: true,
  },
});

export const setDebugInterface = job(gpio.setDebugInterface, {
  help: "Switch the debug interface on or off. While it is off, PF0 and PF1 are ordinary pins.",
  words: "swd debugger",
  needs: "identity",
  dependsOn: ["boot", "pins"],
  hazard: (active) =>
    !active && {
      title: "Switch the debug interface off?",
      body: "PF0 and PF1 become ordinary pins, and no debugger can reach the module until it is switched on again.",
      action: "Switch off",
    },
  subcommand: {
    path: "gpio debug",
    input: form({ state: argument(oneOfWords({ on: true, off: false }), "on or off") }, ({ state }) => state),
    examples: ["off --yes"],
  },
});
