import { formatIpv4, NO_ADDRESS, parseIpv4 } from "../../protocol/address.ts";
import { concat, uintBytes } from "../../protocol/bytes.ts";
import { PS_KEY } from "../../protocol/enums.ts";
import { RESULT } from "../../protocol/results.ts";
import { type Handlers, refuse } from "../handlers.ts";
import { TIMING } from "../timing.ts";
import type { Network } from "../world/air.ts";
import { Part } from "./part.ts";
import type { Addresses } from "./shared-firmware.ts";

const NO_ADDRESSES: Addresses = { address: NO_ADDRESS, netmask: NO_ADDRESS, gateway: NO_ADDRESS };
const DEFAULT_DNS = ["208.67.222.222", NO_ADDRESS];
const HOSTNAME_LIMIT = 63;

function packed(address: string): Uint8Array {
  return parseIpv4(address) as Uint8Array;
}

/** The module's own address and name servers. */
export class Ip extends Part {
  isUp = false;
  /** Addresses that hold only while the interface is up, and hide the stored ones. */
  #lease: (Addresses & { dns?: string }) | undefined;
  hostname: Uint8Array | undefined;
  readonly #dhcp = this.board.timers();

  /** Real hosts count the bytes that the first two yield: a response and one event, with no `flash_ps_key_changed`. */
  readonly commands: Handlers = {
    tcpip_configure: ({ address, netmask, gateway, use_dhcp }) => {
      const value = concat([...[address, netmask, gateway].map(packed), uintBytes(use_dhcp, 4)]);
      this.firmware.store.saveQuietly(PS_KEY.ipv4_settings, value);
      this.#dhcp.stop();
      if (!use_dhcp) this.#lease = undefined;
      else if (this.isUp && !this.#lease) this.#askForLease();
      this.#reportAddresses();
    },
    tcpip_dns_configure: ({ index, address }) => {
      this.firmware.store.saveQuietly(PS_KEY.dns0_settings + index, packed(address));
      if (this.#lease && index === 0) this.#lease.dns = undefined;
      this.#reportDns(index);
    },
    tcpip_dhcp_set_hostname: ({ hostname }) => {
      if (hostname.length > HOSTNAME_LIMIT) refuse(RESULT.invalid_param);
      this.hostname = hostname;
    },
  };

  get usesDhcp(): boolean {
    return this.firmware.store.load(PS_KEY.ipv4_settings, 16)?.[12] !== 0;
  }

  /** As on a WF121, a UDP client with a static address opens as soon as the module is associated. */
  get canSendDatagrams(): boolean {
    return this.isUp || (this.firmware.station.network !== undefined && !this.usesDhcp);
  }

  get addresses(): Addresses {
    const stored = this.firmware.store.load(PS_KEY.ipv4_settings, 16);
    if (this.#lease || !stored) return this.#lease ?? NO_ADDRESSES;
    const at = (offset: number): string => formatIpv4(stored.subarray(offset, offset + 4));
    return { address: at(0), netmask: at(4), gateway: at(8) };
  }

  dnsServer(index: number): string {
    const stored = this.firmware.store.load(PS_KEY.dns0_settings + index, 4);
    const leased = index === 0 ? this.#lease?.dns : undefined;
    return leased ?? (stored ? formatIpv4(stored) : (DEFAULT_DNS[index] as string));
  }

  up(network: Network): void {
    if (this.usesDhcp) this.#takeLease(network);
    this.#change(true);
  }

  upAsAccessPoint(): void {
    const address = this.board.guesses.about("accessPointAddress");
    if (this.addresses.address === NO_ADDRESS && address !== NO_ADDRESS)
      this.#lease = { address, netmask: "255.255.255.0", gateway: address };
    this.#change(true);
  }

  down(): void {
    this.#dhcp.stop();
    this.#lease = undefined;
    if (this.isUp) this.#change(false);
  }

  report(): void {
    this.#reportAddresses();
    this.#reportDns(0);
    this.#reportDns(1);
  }

  #takeLease({ subnet }: Network): void {
    const router = `${subnet}.1`;
    const host = 100 + (Number.parseInt(this.firmware.config.mac.slice(-2), 16) % 100);
    this.#lease = { address: `${subnet}.${host}`, netmask: "255.255.255.0", gateway: router, dns: router };
  }

  /** DHCP was chosen while the module is on a network. The stored address holds until a server answers. */
  #askForLease(): void {
    const { network } = this.firmware.station;
    if (!network) return;
    this.#dhcp.after(TIMING.dhcp, () => {
      if (this.board.faults.has("no-dhcp")) return this.#askForLease();
      this.#takeLease(network);
      this.report();
    });
  }

  #change(isUp: boolean): void {
    this.isUp = isUp;
    this.report();
    this.firmware.emit("sme_interface_status", { hw_interface: 0, status: Number(isUp) });
    this.firmware.interfaceChanged(isUp);
  }

  #reportAddresses(): void {
    const { address, netmask, gateway } = this.addresses;
    this.firmware.emit("tcpip_configuration", { address, netmask, gateway, use_dhcp: Number(this.usesDhcp) });
  }

  #reportDns(index: number): void {
    this.firmware.emit("tcpip_dns_configuration", { index, address: this.dnsServer(index) });
  }
}
