import { formatMac, parseMac } from "../../protocol/address.ts";
import { PS_KEY } from "../../protocol/enums.ts";
import { RESULT } from "../../protocol/results.ts";
import { type Handlers, refuse } from "../handlers.ts";
import { Part } from "./part.ts";

const ERASED_MAC = "00:0b:57:ff:ff:ff";

export class Config extends Part {
  readonly #stored = this.board.flash.keys.get(PS_KEY.mac);
  /** The manual tells owners of an erased module to set the MAC after every reset, so this one is not stored. */
  #wanted: string | undefined;
  #override: string | undefined;

  readonly commands: Handlers = {
    config_get_mac: () => this.report(),
    config_set_mac: ({ mac }) => {
      if ((parseMac(mac)?.[0] ?? 0) & 1) refuse(RESULT.invalid_param);
      this.#wanted = mac;
    },
  };

  get mac(): string {
    const stored = this.board.faults.has("erased-mac") ? undefined : this.#stored;
    return this.#override ?? (stored?.length === 6 ? formatMac(stored) : ERASED_MAC);
  }

  radioStarted(): void {
    this.#override = this.#wanted;
  }

  report(): void {
    this.firmware.emit("config_mac_address", { hw_interface: 0, mac: this.mac });
  }
}
