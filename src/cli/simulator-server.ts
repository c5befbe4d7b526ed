import { createServer, type Server } from "node:net";
import type { Simulator } from "../simulator/simulator.ts";
import type { Wait } from "../simulator/wire.ts";

/** A host often answers within this time. A process that has gone to sleep would hear it late, and a UART does not. */
const ANSWER_MS = 1;

function stayAwake(until: number): void {
  if (performance.now() < until) setImmediate(stayAwake, until);
}

/** Node's timers are good to a millisecond, which is a dozen bytes at 115200 baud. The last stretch is polled. */
export const waitPrecisely: Wait = (ms, work) => {
  const due = performance.now() + ms;
  let immediate: NodeJS.Immediate | undefined;
  const poll = (): void => {
    if (performance.now() < due) immediate = setImmediate(poll);
    else {
      work();
      stayAwake(due + ANSWER_MS);
    }
  };
  const timer = ms >= 3 ? setTimeout(poll, ms - 2) : undefined;
  if (!timer) immediate = setImmediate(poll);
  return () => {
    clearTimeout(timer);
    clearImmediate(immediate);
  };
};

/** Serves a simulator as raw bytes. The module outlasts its clients, and a new client plugs an unplugged one back in. */
export function simulatorServer(simulator: Simulator): Server {
  return createServer({ noDelay: true }, (socket) => {
    socket.on("error", () => socket.destroy());
    simulator.plugIn();
    const cable = simulator.attach({ data: (bytes) => socket.write(bytes), unplugged: () => socket.destroy() });
    if (!cable) return void socket.destroy();
    socket.on("data", cable.write).on("close", cable.detach);
  });
}
