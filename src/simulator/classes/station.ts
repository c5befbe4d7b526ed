import { NO_MAC } from "../../protocol/address.ts";
import { sameBytes } from "../../protocol/bytes.ts";
import { OPERATING_MODE } from "../../protocol/enums.ts";
import { RESULT } from "../../protocol/results.ts";
import { type Handlers, refuse } from "../handlers.ts";
import { TIMING } from "../timing.ts";
import type { Network } from "../world/air.ts";
import { Part } from "./part.ts";
import { checkedPassword } from "./password.ts";

const RETRY_LIMIT = 10;

/** The module as a client of someone else's network. */
export class Station extends Part {
  /** Whether it is joining or has joined. */
  busy = false;
  /** The network that it is associated with. */
  network: Network | undefined;
  #password = "";
  readonly #timers = this.board.timers();

  readonly commands: Handlers = {
    sme_set_password: ({ password }) => {
      this.#password = checkedPassword(password);
    },
    sme_connect_ssid: ({ ssid }) => {
      this.#requireIdle();
      const named = this.firmware.scanner.reachable().filter((network) => sameBytes(network.ssid, ssid));
      this.#begin(named.sort((a, b) => b.rssi - a.rssi)[0]);
    },
    sme_connect_bssid: ({ bssid }) => {
      this.#requireIdle();
      const { ssid } = this.firmware.scanner.listed(bssid) ?? refuse(RESULT.ap_not_in_scanlist);
      // An association request carries the name, so a hidden network whose name was not heard cannot be joined.
      this.#begin(
        this.board.world.networks.find((network) => network.bssid === bssid && sameBytes(network.ssid, ssid)),
      );
    },
    sme_disconnect: () => {
      if (!this.busy) refuse(RESULT.wrong_state);
      this.#timers.stop();
      this.#timers.after(TIMING.leave, () => this.drop(0));
    },
    sme_get_signal_quality: () => {
      this.firmware.radio.require(OPERATING_MODE.client);
      const rssi = this.firmware.scanner.signalOf(this.network ?? refuse(RESULT.wrong_state));
      this.firmware.emit("sme_signal_quality", { rssi, hw_interface: 0 });
    },
  };

  /** Ends the connection or the attempt, if there is one. */
  drop(reason: number): void {
    if (!this.busy) return;
    this.#end();
    this.firmware.emit("sme_disconnected", { reason, hw_interface: 0 });
    this.firmware.ip.down();
  }

  report(): void {
    this.firmware.emit("sme_connected", {
      status: this.network ? 0 : 1,
      hw_interface: 0,
      bssid: this.network?.bssid ?? NO_MAC,
    });
  }

  #requireIdle(): void {
    this.firmware.radio.require(OPERATING_MODE.client);
    if (this.busy || this.firmware.scanner.scanning) refuse(RESULT.wrong_state);
  }

  #begin(network: Network | undefined): void {
    this.busy = true;
    this.#timers.after(TIMING.associate, () => {
      const highChannels = this.board.world.networks.some((other) => other.allowsHighChannels);
      if (!network || (network.channel > 11 && !highChannels)) this.#fail(RESULT.ap_not_in_scanlist);
      else if (network.security === "enterprise") this.#fail(RESULT.invalid_configuration);
      else if (network.security !== "open" && this.#password === "") this.#fail(RESULT.invalid_password);
      else if (network.security !== "open" && this.#password !== network.password) this.#retry(1);
      else this.#associate(network);
    });
  }

  #retry(count: number): void {
    this.firmware.emit("sme_connect_retry", { hw_interface: 0 });
    this.#timers.after(TIMING.retry, () =>
      count < RETRY_LIMIT ? this.#retry(count + 1) : this.#fail(RESULT.authentication_failure),
    );
  }

  #associate(network: Network): void {
    const { ip } = this.firmware;
    this.network = network;
    this.report();
    const lease = (): void => {
      if (this.board.faults.has("drop-after-association")) this.#fail(RESULT.disconnected);
      else if (ip.usesDhcp && this.board.faults.has("no-dhcp")) this.#timers.after(4 * TIMING.dhcp, lease);
      else ip.up(network);
    };
    this.#timers.after(ip.usesDhcp ? TIMING.dhcp : 0, lease);
  }

  #fail(reason: number): void {
    this.#end();
    this.firmware.emit("sme_connect_failed", { reason, hw_interface: 0 });
  }

  #end(): void {
    this.#timers.stop();
    this.busy = false;
    this.network = undefined;
  }
}
