import { RESULT } from "../../protocol/results.ts";
import { type Handlers, refuse } from "../handlers.ts";
import { Part } from "./part.ts";

const GROUP_LIMIT = 4;
const ALL_HOSTS = "224.0.0.1";

export class Multicast extends Part {
  readonly #groups = new Set<string>();

  readonly commands: Handlers = {
    tcpip_multicast_join: ({ address }) => {
      if (!this.#mayJoin(address)) refuse(RESULT.invalid_param);
      if (this.#groups.has(address)) refuse(RESULT.already_exists);
      if (this.#groups.size === GROUP_LIMIT) refuse(RESULT.out_of_memory);
      this.#groups.add(address);
    },
    tcpip_multicast_leave: ({ address }) => {
      if (!this.#groups.delete(address)) refuse(RESULT.not_found);
    },
  };

  #mayJoin(address: string): boolean {
    if (address === "224.0.0.0" || address === ALL_HOSTS) return false;
    if (!this.firmware.hasSdk12) return address.startsWith("224.0.0.") && address !== "224.0.0.255";
    return Number.parseInt(address, 10) >> 4 === 0xe;
  }
}
