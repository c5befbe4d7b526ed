import { randomBytes } from "node:crypto";
import type { Device } from "../../device/device.ts";
import { formatMac } from "../../protocol/address.ts";
import { Failure } from "../../protocol/failure.ts";
import { deviceOn } from "../open-port.ts";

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
export async function withDevices(
  ports: readonly string[],
  options: PortsOptions,
  work: (devices: ReadonlyMap<string, Device>) => Promise<void>,
): Promise<void> {
  const opened = await Promise.all(ports.map((port) => deviceOn(port, options, `06:${formatMac(randomBytes(5))}`)));
  const nameOf = (index: number): string => (ports[index] === "sim" ? `sim ${index + 1}` : (ports[index] as string));
  try {
    await work(new Map(opened.map(({ device }, index) => [nameOf(index), device])));
  } finally {
    await Promise.all(opened.map(({ release }) => release()));
  }
}
