import { Failure } from "../../protocol/failure.ts";
import { poolSize } from "../../protocol/wifi-rules.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import type { Pool } from "./pool.ts";

/** Sets what the DHCP server hands out. `setServers` switches it on and off. */
export async function configurePool(device: Device, pool: Pool, { signal }: Job = {}): Promise<void> {
  const { first, mask, leaseSeconds, routing } = pool;
  if (poolSize(first, mask) === 0) {
    const advice = "Give a mask such as 255.255.255.0, and an address that is neither its subnet's first nor its last.";
    throw new Failure("input", `First address ${first} with mask ${mask} leaves no address to hand out.`, advice);
  }
  const options = { signal, lead: "The DHCP server's settings were not changed." };
  // First, so that the event that follows reports it too.
  await device.call("tcpip_dhcp_enable_routing", { enable: Number(routing) }, options);
  await device.run(
    "tcpip_dhcp_configure",
    { address: first, subnet_mask: mask, lease_time: leaseSeconds },
    { until: "tcpip_dhcp_configuration", signal, lead: "The DHCP server's addresses were not changed." },
  );
}
