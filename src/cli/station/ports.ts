import { randomBytes } from "node:crypto";
import type { Device } from "../../device/device.ts";
import { formatMac } from "../../protocol/address.ts";
import { Failure } from "../../protocol/failure.ts";
import { deviceOn } from "../open-port.ts";
import { say } from "../output.ts";
import { canChangePlaces } from "./steady-path.ts";

export interface PortsOptions {
  port?: string[];
  /** Each is NAME=PORT. */
  socket?: string[];
  baud: number;
  rtscts?: boolean;
}

function socketsOf({ socket = [], port }: PortsOptions): { name: string; port: string }[] {
  if (socket.length > 0 && port) throw new Failure("input", "Give --port or --socket, and not both.");
  const sockets = socket.map((text) => {
    const [, name, path] = /^\s*([^=]*[^=\s])\s*=\s*(.*\S)\s*$/.exec(text) ?? [];
    if (!name || !path) throw new Failure("input", '--socket takes NAME=PORT, such as "Socket 1=/dev/ttyUSB0".');
    return { name, port: path };
  });
  if (new Set(sockets.map(({ name }) => name)).size < sockets.length)
    throw new Failure("input", "Two sockets have one name.");
  return sockets;
}

/** A socket's name on a path that changes by itself could point at another socket's unit. */
export function warnOfChangingPorts(ports: readonly string[]): void {
  if (ports.filter(canChangePlaces).length > 1)
    say(
      'Warning: these ports can change places when an adapter is plugged in again. "wgm provision sockets" finds paths that stay.',
    );
}

export function portsOf(options: PortsOptions): string[] {
  const named = options.socket && socketsOf(options).map(({ port }) => port);
  const ports = (named ?? options.port ?? [process.env.WGM_PORT ?? ""]).map((each) => each.trim()).filter(Boolean);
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
export async function withDevices(
  ports: readonly string[],
  options: PortsOptions,
  work: (devices: ReadonlyMap<string, Device>) => Promise<void>,
): Promise<void> {
  const opened = await Promise.all(ports.map((port) => deviceOn(port, options, `06:${formatMac(randomBytes(5))}`)));
  const nameOf = (index: number): string =>
    socketsOf(options)[index]?.name ?? (ports[index] === "sim" ? `sim ${index + 1}` : (ports[index] as string));
  try {
    await work(new Map(opened.map(({ device }, index) => [nameOf(index), device])));
  } finally {
    await Promise.all(opened.map(({ release }) => release()));
  }
}
