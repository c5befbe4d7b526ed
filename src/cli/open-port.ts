import { connect } from "../device/connection/connect.ts";
import { allowSync } from "../device/connection/sync.ts";
import { describeDrawn } from "../device/connection/sync-state.ts";
import { Device } from "../device/device.ts";
import { Link } from "../link/link.ts";
import { DEFAULT_LINE, type Transport } from "../link/transport.ts";
import { Failure } from "../protocol/failure.ts";
import type { Simulator } from "../simulator/simulator.ts";
import { TcpTransport } from "../transports/tcp.ts";
import { boardOf } from "./board-file.ts";
import { interruption } from "./exit.ts";
import { parseHostAndPort } from "./listen-address.ts";
import type { PortOptions } from "./options.ts";
import { say } from "./output.ts";

type Work = (device: Device, signal: AbortSignal) => Promise<void>;

export async function transportFor(
  port: string,
  simulatedMac?: string,
): Promise<{ transport: Transport; simulator?: Simulator }> {
  if (port === "sim") {
    const { Simulator } = await import("../simulator/simulator.ts");
    const { SimulatedTransport } = await import("../transports/simulated.ts");
    const simulator = new Simulator({ mac: simulatedMac });
    return { transport: new SimulatedTransport(simulator), simulator };
  }
  if (/^(tcp|rfc2217):/i.test(port)) {
    const address = parseHostAndPort(port.replace(/^rfc2217:\/\//i, ""));
    return { transport: new TcpTransport(address.host, address.port, { rfc2217: /^rfc2217:/i.test(port) }) };
  }
  if (port.includes("://"))
    throw new Failure("input", `"${port}" is not a serial path, tcp://host:port, rfc2217://host:port or sim.`);
  // The native module loads only where it is needed.
  const { NodeSerialTransport } = await import("../transports/node-serial.ts");
  return { transport: new NodeSerialTransport(port) };
}

export interface OnPort {
  device: Device;
  release(): Promise<void>;
}

/** A device on a port that is not open yet. */
export async function deviceOn(
  port: string,
  { baud, rtscts = false }: Pick<PortOptions, "baud" | "rtscts">,
  simulatedMac?: string,
): Promise<OnPort> {
  const { transport, simulator } = await transportFor(port, simulatedMac);
  const device = new Device(new Link(transport, { ...DEFAULT_LINE, baudRate: baud, rtscts }));
  return { device, release: () => device.link.close().then(() => simulator?.unplug()) };
}

function mentionScript(device: Device): void {
  const stop = device.changed.add(({ sync }) => {
    if (!sync.drew) return;
    stop();
    say(`${describeDrawn(sync.drew)} Add --no-sync to avoid that.`);
  });
}

/** Runs work that opens the port by itself, and closes it afterwards. */
export async function withDevice(options: PortOptions, work: Work): Promise<void> {
  const port = options.port?.trim();
  if (!port) {
    throw new Failure(
      "input",
      "No port is given.",
      'Add --port or set WGM_PORT. "wgm ports" lists them, and --port sim is the simulator.',
    );
  }
  const board = await boardOf(options);
  const { device, release } = await deviceOn(port, options);
  device.protectPins(board);
  allowSync(device, options.sync ?? true);
  mentionScript(device);
  await work(device, interruption()).finally(release);
}

/** Runs work on a module that is connected, with its mirror filled. */
export function withModule(options: PortOptions, work: Work): Promise<void> {
  return withDevice(options, async (device, signal) => {
    await connect(device, undefined, { signal });
    await work(device, signal);
  });
}
