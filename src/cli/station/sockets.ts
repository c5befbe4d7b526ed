import { teachSockets } from "../../provisioning/run/teach-sockets.ts";
import { socketName } from "../../provisioning/run/tile.ts";
import { interruption } from "../exit.ts";
import type { OutputOptions } from "../options.ts";
import { print, say } from "../output.ts";
import { type PortsOptions, portsOf, withDevices } from "./ports.ts";
import { canChangePlaces, steadyPath } from "./steady-path.ts";

export function printSockets(options: PortsOptions & OutputOptions): Promise<void> {
  return withDevices(portsOf(options), options, async (devices) => {
    const ports = await teachSockets({
      devices: async () => devices,
      count: devices.size,
      signal: interruption(),
      told: ({ instruction }) => say(instruction),
    }).finally(() => Promise.all([...devices.values()].map(({ link }) => link.close())));
    say('Give these to "wgm provision" in place of --port:');
    const steady = ports.map((port) => steadyPath(port));
    for (const [at, port] of steady.entries()) {
      const socket = socketName(at + 1);
      print(options, { socket, port }, `--socket "${socket}=${port}"`);
    }
    if (steady.some(canChangePlaces))
      say("Warning: these paths can change when an adapter is plugged in again. Then repeat this.");
  });
}
