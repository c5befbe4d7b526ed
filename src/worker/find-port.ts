import type { Transport } from "../link/transport.ts";
import { Failure } from "../protocol/failure.ts";
import { WebSerialTransport } from "../transports/web-serial.ts";
import type { Target } from "./api.ts";

/** The worker's own handle on the port that the window chose. Both list the granted ports in the same order. */
export async function serialTransport({ index, count, info }: Target & { kind: "serial" }): Promise<Transport> {
  const ports = (await navigator.serial?.getPorts()) ?? [];
  const port = ports[index];
  if (!port || ports.length !== count || JSON.stringify(port.getInfo()) !== JSON.stringify(info)) {
    throw new Failure("port", "The ports changed while this one was being chosen.", "Choose it again.");
  }
  return new WebSerialTransport(port, navigator.serial, navigator.locks);
}
