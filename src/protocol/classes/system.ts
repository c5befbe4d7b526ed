import { commandClass } from "../command-class.ts";
import { POWER_STATE } from "../enums.ts";
import { bootMode, inHex, oneOf, result, text, u8, u16, u32 } from "../field.ts";

export const system = commandClass("system", 0x01, {
  commands: {
    sync: {
      id: 0,
      help: "Have the module report its state as a burst of events, with no end marker.",
      params: {},
      returns: {},
    },
    reset: {
      id: 1,
      help: "Restart into the firmware or the bootloader. Only a boot event follows.",
      params: { dfu: bootMode },
      returns: null,
    },
    hello: { id: 2, help: "Check that the module is listening.", params: {}, returns: {} },
    set_max_power_saving_state: {
      id: 3,
      help: "Limit how deeply the module sleeps. In states 3 and 4 it stops listening.",
      params: { state: oneOf(POWER_STATE) },
      returns: { result },
    },
  },
  events: {
    boot: {
      id: 0,
      help: "The firmware has started. No other message carries its version.",
      params: { hw: u16, bootloader_version: u16, major: u16, minor: u16, build: u16, revision: text },
    },
    sw_exception: {
      id: 2,
      help: "The firmware crashed and is about to restart.",
      params: { address: inHex(u32), type: u8 },
    },
    power_saving_state: { id: 3, help: "The module changed its depth of sleep.", params: { state: u8 } },
  },
});
