import type { Params } from "../../../protocol/messages.ts";
import { RESULT } from "../../../protocol/results.ts";
import { type Handlers, refuse } from "../../handlers.ts";
import { Part } from "../part.ts";

const HOST_UART = 0;
const CLOCK_HZ = 48_000_000;
const PARITY_IN_COMMAND = ["none", "odd", "even"] as const;
const PARITY_IN_EVENT = { none: 0, even: 1, odd: 2 };

type Settings = Omit<Params<"hardware_uart_conf_set">, "id">;

/** The clock is divided in steps of four, which turns 115200 into 115384. */
function actualRate(rate: number): number {
  return Math.floor(CLOCK_HZ / (4 * Math.round(CLOCK_HZ / rate / 4)));
}

function plain(rate: number): Settings {
  return { rate, data_bits: 8, stop_bits: 1, parity: 0, flow_ctrl: 0 };
}

export class Uarts extends Part {
  readonly #settings = [plain(this.board.flash.baudRate), plain(115200)];

  readonly commands: Handlers = {
    hardware_uart_conf_get: ({ id }) => {
      const settings = this.#settings[id] ?? refuse(RESULT.invalid_param);
      const parity = PARITY_IN_EVENT[PARITY_IN_COMMAND[settings.parity] ?? "none"];
      this.firmware.emit("hardware_uart_conf", { ...settings, id, rate: actualRate(settings.rate), parity });
    },
    hardware_uart_conf_set: ({ id, ...settings }) => {
      if (!this.#settings[id]) refuse(RESULT.invalid_param);
      this.#settings[id] = settings;
      if (id === HOST_UART) this.board.afterResponse(() => this.#apply(settings));
    },
  };

  #apply({ rate, data_bits, stop_bits, parity }: Settings): void {
    const { uart } = this.board;
    uart.baudRate = actualRate(rate);
    uart.parity = PARITY_IN_COMMAND[parity] ?? "none";
    uart.stopBits = stop_bits;
    // No host has nine data bits.
    uart.listening = data_bits === 8;
    uart.talking = data_bits === 8;
  }
}
