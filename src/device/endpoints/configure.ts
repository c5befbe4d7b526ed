import { Failure } from "../../protocol/failure.ts";
import type { CommandName, Params } from "../../protocol/messages.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";

type Setting<Name extends CommandName> = (device: Device, params: Params<Name>, job?: Job) => Promise<void>;

/** These end on their response: a change to the console's own UART may let no event follow it. */
function setting<Name extends CommandName>(name: Name, lead: string): Setting<Name> {
  return async (device, params, { signal } = {}) => void (await device.call(name, params, { signal, lead }));
}

export const setEndpointActive = setting("endpoint_set_active", "The endpoint could not be switched.");
export const setStreaming = setting("endpoint_set_streaming", "The UART's mode could not be changed.");
export const setDestination = setting("endpoint_set_streaming_destination", "The route could not be changed.");
export const setTransmitSize = setting("endpoint_set_transmit_size", "The datagram size could not be set.");
export const disableUart = setting("endpoint_disable", "The UART could not be disabled.");
export const bindUdp = setting("tcpip_udp_bind", "The source port could not be set.");

export async function setClientPortRange(
  device: Device,
  { first, last }: { first: number; last: number },
  { signal }: Job = {},
): Promise<void> {
  if (first > last) throw new Failure("input", "First port must not be above Last port.");
  const range = { tcp_local_port_range_start: first, tcp_local_port_range_end: last };
  await device.call("tcpip_set_tcp_client_port_range", range, { signal, lead: "The port range could not be set." });
}
