import { uintBytes } from "../../protocol/bytes.ts";
import { OPERATING_MODE, PS_KEY } from "../../protocol/enums.ts";
import { RESULT } from "../../protocol/results.ts";
import { type Handlers, refuse } from "../handlers.ts";
import { TIMING } from "../timing.ts";
import { Part } from "./part.ts";

export class AccessPoint extends Part {
  running = false;
  #startedOnce = false;
  readonly #timers = this.board.timers();

  readonly commands: Handlers = {
    sme_stop_ap_mode: () => {
      if (!this.running) refuse(RESULT.wrong_state);
      this.#timers.stop();
      this.#timers.after(TIMING.accessPoint, () => {
        this.running = false;
        this.firmware.emit("sme_ap_mode_stopped", { hw_interface: 0 });
        this.firmware.ip.down();
      });
    },
  };

  /** What a script on the module does once after each boot, whatever a host wanted. */
  startUnasked(): void {
    if (this.#startedOnce) return;
    const { radio, station, scanner, ip } = this.firmware;
    this.#startedOnce = true;
    station.drop(0);
    scanner.clear();
    this.board.flash.keys.set(PS_KEY.module_service, uintBytes(OPERATING_MODE.access_point, 4));
    this.firmware.emit("flash_ps_key_changed", { key: PS_KEY.module_service });
    radio.start();
    this.running = true;
    this.firmware.emit("sme_ap_mode_started", { hw_interface: 0 });
    ip.upAsAccessPoint();
  }
}
