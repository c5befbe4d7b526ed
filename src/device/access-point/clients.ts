import { Failure, isFailure } from "../../protocol/failure.ts";
import type { Event } from "../../protocol/messages.ts";
import { RESULT } from "../../protocol/results.ts";
import { ACCEPT_MS } from "../../protocol/wifi-rules.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import type { Client } from "./state.ts";

/** The clients and their leases. No event announces a lease, so they have to be asked for. */
export async function listClients(device: Device, _input: undefined, { signal }: Job = {}): Promise<readonly Client[]> {
  const lead = "The clients could not be listed.";
  const isComplete = (): boolean => !device.state.accessPoint.listing;
  await device.call("tcpip_dhcp_clients", {}, { signal, lead });
  if (!isComplete()) await device.waitFor({ until: isComplete, signal, lead });
  return device.state.accessPoint.clients ?? [];
}

export async function disconnectClient(device: Device, mac: string, { signal }: Job = {}): Promise<void> {
  const until = (event: Event): boolean => event.name === "sme_ap_client_left" && event.fields.mac_address === mac;
  const lead = `The client ${mac} was not disconnected.`;
  await device.run("sme_ap_client_disconnect", { mac_address: mac }, { until, signal, lead });
}

/** Lets in a Wi-Fi Direct client that has asked. The manual names no event that follows. */
export async function acceptClient(device: Device, mac: string, { signal }: Job = {}): Promise<void> {
  const lead = `The client ${mac} was not accepted.`;
  try {
    await device.call("sme_p2p_accept_client", { mac_address: mac }, { signal, lead });
  } catch (error) {
    if (!isFailure(error, "refused") || error.code !== RESULT.not_found) throw error;
    const advice = `Have it ask again, and accept within ${ACCEPT_MS / 1000} s.`;
    throw new Failure("refused", `${lead} It is no longer asking.`, advice, error.code);
  }
}
