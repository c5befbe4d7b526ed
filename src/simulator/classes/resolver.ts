import { NO_ADDRESS } from "../../protocol/address.ts";
import { RESULT } from "../../protocol/results.ts";
import { printable } from "../../protocol/text.ts";
import { type Handlers, refuse } from "../handlers.ts";
import { Part } from "./part.ts";

const ANSWER_MS = 120;
const GIVE_UP_MS = { dns: 8000, mdns: 3000 };

type Kind = keyof typeof GIVE_UP_MS;

/** Looks names up in the world's table. Nothing ever reaches a real name server. */
export class Resolver extends Part {
  readonly #timers = this.board.timers();
  readonly #busy = new Set<Kind>();

  readonly commands: Handlers = {
    tcpip_dns_gethostbyname: ({ name }) => this.#lookUp("dns", name),
    tcpip_mdns_gethostbyname: ({ name }) => this.#lookUp("mdns", name),
  };

  #lookUp(kind: Kind, name: Uint8Array): void {
    const wanted = printable(name).toLowerCase().replace(/\.$/, "");
    const isLocal = wanted.endsWith(".local");
    if (wanted === "" || (kind === "mdns" && !isLocal)) refuse(RESULT.invalid_param);
    if (!this.firmware.ip.isUp) refuse(RESULT.tcp_routing);
    if (this.#busy.has(kind)) refuse(RESULT.tcp_in_progress);
    const address = kind === "dns" && isLocal ? undefined : this.#addressOf(wanted);
    // Nobody says no to an mDNS question.
    const isAnswered = kind === "dns" ? this.#hasDnsServer() : address !== undefined;
    this.#busy.add(kind);
    this.#timers.after(isAnswered ? ANSWER_MS : GIVE_UP_MS[kind], () => {
      this.#busy.delete(kind);
      const error = !isAnswered || !this.firmware.ip.isUp ? RESULT.tcp_timeout : RESULT.tcp_unknown_host;
      const found = error === RESULT.tcp_timeout ? undefined : address;
      this.firmware.emit(`tcpip_${kind}_gethostbyname_result`, {
        result: found ? 0 : error,
        address: found ?? NO_ADDRESS,
        name,
      });
    });
  }

  get #subnet(): string {
    const { station, ip } = this.firmware;
    return station.network?.subnet ?? ip.addresses.address.replace(/\.\d+$/, "");
  }

  #addressOf(name: string): string | undefined {
    if (name === this.firmware.names.mdns.claimedName) return this.firmware.ip.addresses.address;
    const address = this.board.world.hosts.find((host) => host.name === name)?.address;
    return typeof address === "number" ? `${this.#subnet}.${address}` : address;
  }

  /** The router is the subnet's only name server. Those beyond it answer if it is the gateway. */
  #hasDnsServer(): boolean {
    const { station, ip } = this.firmware;
    const subnet = `${this.#subnet}.`;
    const { address, gateway } = ip.addresses;
    if (!station.network || this.board.faults.has("dns-failure") || !address.startsWith(subnet)) return false;
    const servers = [ip.dnsServer(0), ip.dnsServer(1)].filter((server) => server !== NO_ADDRESS);
    return servers.some((server) => (server.startsWith(subnet) ? server : gateway) === `${subnet}1`);
  }
}
