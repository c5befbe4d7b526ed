import { OPERATING_MODE, PS_KEY } from "../../protocol/enums.ts";
import { RESULT } from "../../protocol/results.ts";
import { type Handlers, refuse } from "../handlers.ts";
import { TIMING } from "../timing.ts";
import { Part } from "./part.ts";

export class Radio extends Part {
  #state: "off" | "starting" | "on" | "stopping" = "off";
  /** The operating mode in effect, fixed when the radio starts. */
  #mode: number = OPERATING_MODE.client;
  readonly #timers = this.board.timers();

  readonly commands: Handlers = {
    sme_set_operating_mode: ({ mode }) => this.firmware.store.saveNumber(PS_KEY.module_service, mode),
    sme_set_11n_mode: ({ mode }) => this.firmware.store.saveNumber(PS_KEY.ap_wifi_n, mode),
    sme_wifi_on: () => {
      if (this.#state !== "off") refuse(RESULT.wrong_state);
      this.#state = "starting";
      this.#timers.after(TIMING.radioOn, () => {
        if (!this.board.faults.has("radio-failure")) return this.start();
        this.#state = "off";
        this.firmware.emit("sme_wifi_is_off", { result: RESULT.hardware });
      });
    },
    sme_wifi_off: () => {
      this.require();
      if (this.firmware.accessPoint.running) return this.board.hang();
      this.#state = "stopping";
      this.firmware.scanner.clear();
      this.firmware.wifiExtras.wps.stop();
      this.firmware.station.drop(0);
      this.#timers.after(TIMING.radioOff, () => {
        this.#state = "off";
        this.report();
      });
    },
  };

  /** The mode in effect or, while the radio is off, the one that it will take. */
  get mode(): number {
    return this.#state === "on" ? this.#mode : this.#storedMode;
  }

  get #storedMode(): number {
    return this.firmware.store.loadNumber(PS_KEY.module_service) ?? OPERATING_MODE.client;
  }

  /** Refuses the running command unless the radio is on, and in this mode if one is given. */
  require(mode?: number): void {
    if (this.#state !== "on") refuse(RESULT.wrong_state);
    if (mode !== undefined && mode !== this.#mode) refuse(RESULT.wrong_operating_mode);
  }

  start(): void {
    this.#timers.stop();
    this.#state = "on";
    this.#mode = this.#storedMode;
    this.firmware.config.radioStarted();
    this.report();
  }

  report(): void {
    this.firmware.emit(this.#state === "on" ? "sme_wifi_is_on" : "sme_wifi_is_off", { result: 0 });
  }
}
