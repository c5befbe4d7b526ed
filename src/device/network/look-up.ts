import type { Event, EventFields } from "../../protocol/messages.ts";
import { RESULT } from "../../protocol/results.ts";
import { printable, utf8 } from "../../protocol/text.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { advising } from "./advice.ts";
import { domainName, isLocalName } from "./names.ts";

/** A resolver tries each of two servers several times before it gives up. */
const LOOK_UP_MS = 30_000;

export interface Found {
  name: string;
  address: string;
  by: "DNS" | "mDNS";
}

/** Has the module find a name's address: by mDNS if it ends in `.local`, else by DNS. */
export async function lookUp(device: Device, input: { name: string }, { signal }: Job = {}): Promise<Found> {
  const name = domainName(input.name, "Name");
  const isLocal = isLocalName(name);
  const command = isLocal ? "tcpip_mdns_gethostbyname" : "tcpip_dns_gethostbyname";
  // A script's look-up is answered by the same event. A failed one may come without its name.
  const until = (event: Event): boolean =>
    (event.name === "tcpip_dns_gethostbyname_result" || event.name === "tcpip_mdns_gethostbyname_result") &&
    event.name === `${command}_result` &&
    [name.toLowerCase(), ""].includes(printable(event.fields.name).toLowerCase());
  const advice = {
    [RESULT.tcp_routing]: "Join a network first, and check the gateway and the DNS servers.",
    [RESULT.tcp_in_progress]: "An earlier look-up has not ended yet. Try again in a few seconds.",
    [RESULT.tcp_timeout]: isLocal
      ? "Check the spelling, and that the device is on the module's own network."
      : "No DNS server answered. Check the DNS servers and the gateway.",
  };
  const { fields } = await device
    .run(command, { name: utf8(name) }, { until, withinMs: LOOK_UP_MS, signal, lead: `${name} was not found.` })
    .catch(advising(advice));
  const { address } = fields as EventFields<"tcpip_dns_gethostbyname_result">;
  return { name, address, by: isLocal ? "mDNS" : "DNS" };
}
