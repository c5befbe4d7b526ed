import { Failure, ignoring, isFailure } from "../../protocol/failure.ts";
import type { Event } from "../../protocol/messages.ts";
import { integer, trimmedText } from "../../protocol/readers.ts";
import { RESULT } from "../../protocol/results.ts";
import { utf8 } from "../../protocol/text.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { advising } from "./advice.ts";
import { PROBE_MS } from "./mdns.ts";
import { SERVICE_LIMIT, serviceAttributes, serviceType } from "./names.ts";

export interface ServiceRequest {
  instance: string;
  /** Such as `http`. */
  type: string;
  protocol: "tcp" | "udp";
  port: number;
  attributes: readonly string[];
}

interface Indexed {
  index: number;
}

function endsService(event: Event, index: number): boolean {
  const isEnd = event.name === "tcpip_dnssd_service_failed" || event.name === "tcpip_dnssd_service_stopped";
  return isEnd && event.fields.index === index;
}

export async function startService(device: Device, { index }: Indexed, { signal }: Job = {}): Promise<void> {
  const lead = "The service is not advertised.";
  const until = (event: Event): boolean =>
    endsService(event, index) || (event.name === "tcpip_dnssd_service_started" && event.fields.index === index);
  const advice = {
    [RESULT.tcp_service_not_running]: "Start mDNS, then start the service from the list.",
    [RESULT.tcp_hostname_conflict]: "Remove the service, and add it under another instance name.",
  };
  const end = await device
    .run("tcpip_dnssd_start_service", { index }, { until, withinMs: PROBE_MS, signal, lead })
    .catch(advising(advice));
  if (endsService(end, index)) throw new Failure("failed", `${lead} It was stopped as it started.`, "Start it again.");
}

export async function stopService(device: Device, { index }: Indexed, { signal }: Job = {}): Promise<void> {
  const until = (event: Event): boolean => endsService(event, index);
  await device.run("tcpip_dnssd_stop_service", { index }, { until, signal, lead: "The service did not stop." });
}

export async function removeService(device: Device, { index }: Indexed, { signal }: Job = {}): Promise<void> {
  const status = device.state.network.services?.find((service) => service.index === index)?.status;
  if (status !== "stopped" && status !== "failed")
    await stopService(device, { index }, { signal }).catch(ignoring("refused"));
  await device.call("tcpip_dnssd_remove_service", { index }, { signal, lead: "The service could not be removed." });
}

/** The module cannot list its services, so this tries every place. It gives how many were in use. */
export async function removeAllServices(device: Device, _input: undefined, job: Job = {}): Promise<number> {
  let removed = 0;
  for (let index = 0; index < SERVICE_LIMIT; index++) {
    try {
      await removeService(device, { index }, job);
      removed++;
    } catch (error) {
      const isListed = device.state.network.services?.some((service) => service.index === index);
      if (isListed || !isFailure(error, "refused")) throw error;
    }
  }
  return removed;
}

/** Defines a service and advertises it. One that is defined but does not start is kept, to be started later. */
export async function addService(device: Device, request: ServiceRequest, { signal }: Job = {}): Promise<Indexed> {
  const instance = trimmedText(1, 63)(request.instance, "Instance name");
  const service = utf8(serviceType(request.protocol)(request.type, "Type"));
  const port = integer(1, 65535)(String(request.port), "Port");
  const attributes = serviceAttributes(request.attributes.join("\n"), "Attributes");
  const options = { signal, lead: "The service could not be added." };
  const { index } = await device
    .call("tcpip_dnssd_add_service", { port, protocol: Number(request.protocol === "udp"), service }, options)
    .catch(advising({ [RESULT.out_of_memory]: `It holds ${SERVICE_LIMIT} services. Remove one first.` }));
  try {
    await device.call("tcpip_dnssd_add_service_instance", { index, instance }, options);
    for (const attribute of attributes)
      await device.call("tcpip_dnssd_add_service_attribute", { index, attribute: utf8(attribute) }, options);
  } catch (error) {
    // Half a service would use up one of the three places.
    if (!isFailure(error, "rebooted", "port"))
      await removeService(device, { index }).catch(ignoring("refused", "silent", "rebooted", "port"));
    throw error;
  }
  await startService(device, { index }, { signal });
  return { index };
}
