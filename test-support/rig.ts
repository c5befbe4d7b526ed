import { afterEach, beforeEach, vi } from "vitest";
import { connect } from "../src/device/connection/connect.ts";
import { Device } from "../src/device/device.ts";
import { Link } from "../src/link/link.ts";
import { isFence } from "../src/protocol/fence.ts";
import { parseFault } from "../src/simulator/faults.ts";
import { Simulator } from "../src/simulator/simulator.ts";
import { SimulatedTransport } from "../src/transports/simulated.ts";
import { isComputing, runClockUntil } from "./fake-clock.ts";

export function onFakeClock() {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());
}

/** Runs the fake clock until the work ends. It stands still while `isBusy`. */
export async function finish(work, isBusy = isComputing) {
  let ended = false;
  const end = () => {
    ended = true;
  };
  work.then(end, end);
  await runClockUntil(() => ended, isBusy);
  if (!ended) throw new Error("The work waits for something that will never happen.");
  return work;
}

/** The failure that the work ends with. */
export async function failureOf(work) {
  const outcome = await finish(
    work.then(
      () => undefined,
      (error) => error,
    ),
  );
  if (outcome === undefined) throw new Error("The work succeeded, and should have failed.");
  return outcome;
}

/** A device on a cable to a simulator that works at the real module's speed. Faults are written as for `--fault`. */
export function rig({ faults = [], ...options } = {}) {
  const simulator = new Simulator({ speed: 1, ...options, faults: faults.map(parseFault) });
  const device = new Device(new Link(new SimulatedTransport(simulator)));
  const traffic = [];
  device.link.traffic.add((item) => traffic.push(item));
  return {
    simulator,
    device,
    traffic,
    fault: (text) => simulator.faults.add(parseFault(text)),
    /** The names of the commands sent so far, without the link's own fences. */
    sent: () =>
      traffic.filter(({ from, message }) => from === "host" && !isFence(message)).map(({ message }) => message.name),
    /** The fields of every event of this name so far. */
    events: (name) =>
      traffic
        .filter(({ message }) => message?.kind === "event" && message.name === name)
        .map(({ message }) => message.fields),
  };
}

/** A rig that is connected, with the traffic of connecting forgotten. */
export async function connected(options) {
  const bench = rig(options);
  await finish(connect(bench.device));
  bench.traffic.length = 0;
  return bench;
}
