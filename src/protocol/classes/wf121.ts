import { commandClass } from "../command-class.ts";
import { u16 } from "../field.ts";

/** The WF121's boot event has the class and id of `system_boot`, and another layout. */
export const wf121 = commandClass("wf121", 0x01, {
  commands: {},
  events: {
    boot: {
      id: 0,
      help: "A WF121, the WGM110's older sibling, has started.",
      params: { major: u16, minor: u16, patch: u16, build: u16, bootloader_version: u16, tcpip_version: u16, hw: u16 },
    },
  },
});
