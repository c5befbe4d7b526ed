import { isFailure } from "../../protocol/failure.ts";
import { RESULT } from "../../protocol/results.ts";
import { utf8 } from "../../protocol/text.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { advising, NEEDS_A_NETWORK } from "./advice.ts";
import { hostLabel } from "./names.ts";

/** A name is probed for before it is claimed, and a busy network makes that start again. */
export const PROBE_MS = 10_000;

export async function stopMdns(device: Device, _input: undefined, { signal }: Job = {}): Promise<void> {
  await device.run("tcpip_mdns_stop", {}, { until: "tcpip_mdns_stopped", signal, lead: "mDNS did not stop." });
}

/** Makes the module answer to `name`.local. If it answers to another name, that ends first, with its services. */
export async function startMdns(device: Device, { name }: { name: string }, { signal }: Job = {}): Promise<void> {
  const label = hostLabel(name, "mDNS name");
  const lead = `The module does not answer to ${label}.local.`;
  const setName = (): Promise<unknown> =>
    device.call("tcpip_mdns_set_hostname", { hostname: utf8(label) }, { signal, lead });
  if (device.state.network.mdns?.status === "running") await stopMdns(device, undefined, { signal });
  await setName().catch(async (error) => {
    // It may have been started before the console came.
    if (!isFailure(error, "refused") || error.code !== RESULT.tcp_service_running) throw error;
    await stopMdns(device, undefined, { signal });
    await setName();
  });
  const failsOn = ["tcpip_mdns_failed", "tcpip_mdns_stopped"] as const;
  await device
    .run("tcpip_mdns_start", {}, { until: "tcpip_mdns_started", failsOn, withinMs: PROBE_MS, signal, lead })
    .catch(advising({ [RESULT.wrong_state]: NEEDS_A_NETWORK }));
}
