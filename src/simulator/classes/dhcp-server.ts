import { formatIpv4, ipv4Number, ipv4Of, parseIpv4 } from "../../protocol/address.ts";
import { PS_KEY } from "../../protocol/enums.ts";
import type { EventFields } from "../../protocol/messages.ts";
import { RESULT } from "../../protocol/results.ts";
import { poolSize } from "../../protocol/wifi-rules.ts";
import { type Handlers, refuse } from "../handlers.ts";
import { Part } from "./part.ts";

/** Hands out addresses to the module's own clients. Its settings are stored keys. */
export class DhcpServer extends Part {
  readonly commands: Handlers = {
    tcpip_dhcp_configure: ({ address, subnet_mask, lease_time }) => {
      const { store } = this.firmware;
      if (poolSize(address, subnet_mask) === 0 || lease_time === 0) refuse(RESULT.invalid_param);
      store.save(PS_KEY.dhcps_space, parseIpv4(address) as Uint8Array);
      store.save(PS_KEY.dhcps_mask, parseIpv4(subnet_mask) as Uint8Array);
      store.saveNumber(PS_KEY.dhcps_leasetime, lease_time);
      this.firmware.emit("tcpip_dhcp_configuration", this.#configuration);
    },
    tcpip_dhcp_enable_routing: ({ enable }) => this.firmware.store.saveNumber(PS_KEY.dhcps_disable_routing, 1 - enable),
  };

  /** The first free address of the pool, if the server is on and has one. */
  offer(taken: readonly string[]): string | undefined {
    const { store, ip } = this.firmware;
    if (!store.loadNumber(PS_KEY.dhcps_enable)) return undefined;
    const { address, subnet_mask } = this.#configuration;
    for (let offset = 0; offset < poolSize(address, subnet_mask); offset++) {
      const candidate = ipv4Of(ipv4Number(address) + offset);
      if (candidate !== ip.addresses.address && !taken.includes(candidate)) return candidate;
    }
    return undefined;
  }

  get #configuration(): EventFields<"tcpip_dhcp_configuration"> {
    const { store } = this.firmware;
    return {
      routing_enabled: Number(!store.loadNumber(PS_KEY.dhcps_disable_routing)),
      address: formatIpv4(store.load(PS_KEY.dhcps_space, 4) ?? Uint8Array.of(192, 168, 1, 2)),
      subnet_mask: formatIpv4(store.load(PS_KEY.dhcps_mask, 4) ?? Uint8Array.of(255, 255, 255, 0)),
      lease_time: store.loadNumber(PS_KEY.dhcps_leasetime) ?? 86400,
    };
  }
}
