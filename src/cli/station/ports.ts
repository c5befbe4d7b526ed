import { randomBytes } from "node:crypto";
import { Device } from "../../device/device.ts";
import { Link } from "../../link/link.ts";
import { formatMac } from "../../protocol/address.ts";
import { Failure } from "../../protocol/failure.ts";
import { Simulator } from "../../simulator/simulator.ts";
import { SimulatedTransport } from "../../transports/simulated.ts";
import { withDevice } from "../open-port.ts";

export interface PortsOptions {
  port?: string[];
  baud: number;
  rtscts?: boolean;
}

export function portsOf({ port }: PortsOptions): string[] {
  const ports = (port ?? [process.env.WGM_PORT ?? ""]).map((each) => each.trim()).filter(Boolean);
  const real = ports.filter((each) => each !== "sim");
  const twice = real.find((each, index) => real.indexOf(each) < index);
  if (ports.length === 0)
    throw new Failure("input", "No port is given.", "Add --port once for each port. --port sim is a simulated unit.");
  if (twice) throw new Failure("input", `The port ${twice} is given twice.`);
  if (real.length > 0 && real.length < ports.length)
    throw new Failure("input", "Simulated and real units cannot share a run.");
  return ports;
}

/** Runs work with a device for each port, none of them open yet. Each `sim` is a new unit with a MAC of its own. */
export function withDevices(
  ports: readonly string[],
  options: PortsOptions,
  work: (devices: ReadonlyMap<string, Device>) => Promise<void>,
): Promise<void> {
  const devices = new Map<string, Device>();
  // Each port listens for Ctrl-C.
  process.setMaxListeners(process.getMaxListeners() + ports.length);
  function from(index: number): Promise<void> {
    const port = ports[index];
    if (port === undefined) return work(devices);
    const next = (name: string, device: Device): Promise<void> => {
      devices.set(name, device);
      return from(index + 1);
    };
    if (port !== "sim") return withDevice({ ...options, port }, (device) => next(port, device));
    const simulator = new Simulator({ mac: `06:${formatMac(randomBytes(5))}` });
    return next(`sim ${index + 1}`, new Device(new Link(new SimulatedTransport(simulator)))).finally(() =>
      simulator.unplug(),
    );
  }
  return from(0);
}
