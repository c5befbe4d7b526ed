import { utf8 } from "../protocol/text.ts";
import type { Firmware } from "./firmware.ts";
import { TIMING } from "./timing.ts";

/** Stands in for a BGScript on the module. Returns the function that makes it follow the present faults. */
export function runScript(firmware: Firmware): () => void {
  const { board } = firmware;
  const timers = board.timers();
  let ticks = 0;

  function chatter(): void {
    firmware.emit("endpoint_data", { endpoint: 1, data: utf8(`script: tick ${++ticks}\n`) });
    board.emit({ kind: "response", name: "endpoint_send", fields: { result: 0, endpoint: 1 } });
    timers.after(TIMING.script, chatter);
  }

  return () => {
    timers.stop();
    if (board.faults.has("talkative-script")) timers.after(TIMING.script, chatter);
    if (board.faults.has("access-point-running")) firmware.accessPoint.startUnasked();
  };
}
