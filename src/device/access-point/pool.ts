import { formatIpv4 } from "../../protocol/address.ts";
import { PS_KEY } from "../../protocol/enums.ts";
import type { Mirror } from "../mirror.ts";
import { storedNumber } from "../stored-keys/state.ts";

/** What the DHCP server hands out. */
export interface Pool {
  first: string;
  mask: string;
  leaseSeconds: number;
  /** Whether the module names itself as gateway and DNS server. */
  routing: boolean;
}

/** The pool as the module last reported it, or else as far as its stored keys tell. */
export function poolOf({ accessPoint: { dhcp }, storedKeys }: Mirror): Partial<Pool> {
  if (dhcp)
    return {
      first: dhcp.address,
      mask: dhcp.subnet_mask,
      leaseSeconds: dhcp.lease_time,
      routing: dhcp.routing_enabled !== 0,
    };
  const address = (key: number): string | undefined => {
    const value = storedKeys.keys?.[key];
    return value?.length === 4 ? formatIpv4(value) : undefined;
  };
  const noRouting = storedNumber(storedKeys, PS_KEY.dhcps_disable_routing);
  return {
    first: address(PS_KEY.dhcps_space),
    mask: address(PS_KEY.dhcps_mask),
    leaseSeconds: storedNumber(storedKeys, PS_KEY.dhcps_leasetime),
    routing: noRouting === undefined ? undefined : noRouting === 0,
  };
}
