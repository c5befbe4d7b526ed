import { commandClass } from "../command-class.ts";
import { PS_KEY } from "../enums.ts";
import { bytes, oneOf, result, secret, u16, within } from "../field.ts";

const key = oneOf(PS_KEY, within(u16, 0, 65534));
const value = secret(bytes, "stored");

export const flash = commandClass("flash", 0x07, {
  commands: {
    ps_defrag: {
      id: 0,
      help: "Compact the persistent store now, so that later saves are quick.",
      params: {},
      returns: { result },
      slow: true,
    },
    ps_dump: {
      id: 1,
      help: "List every stored key as events, ending with key 65535.",
      params: {},
      returns: { result },
    },
    ps_erase_all: {
      id: 2,
      help: "Remove every stored key but the MAC address.",
      params: {},
      returns: { result },
      slow: true,
    },
    ps_save: {
      id: 3,
      help: "Store a value under a key. Keys from 0x8000 are yours.",
      params: { key, value },
      returns: { result },
      slow: true,
    },
    ps_load: { id: 4, help: "Read one stored key.", params: { key }, returns: { result, value } },
    ps_erase: { id: 5, help: "Remove one stored key.", params: { key }, returns: { result }, slow: true },
  },
  events: {
    ps_key: { id: 0, help: "One key of a dump; 65535 marks the end.", params: { key, value } },
    ps_key_changed: { id: 1, help: "A stored key was written or removed.", params: { key } },
  },
});
