import type { LineSettings } from "../../link/transport.ts";
import type { EventFields, Params } from "../../protocol/messages.ts";

export const UART_IDS = [0, 1] as const;

// The command and the event number odd and even the other way round.
const PARITY_IN_COMMAND = { none: 0, odd: 1, even: 2 };
const PARITY_IN_EVENT = ["none", "even", "odd"] as const;
const FLOWS = ["none", "RTS/CTS", "RTS"] as const;
/** A UART reports the rate that its divider gives: 115384 for 115200. */
const RATE_TOLERANCE = 0.02;

export interface UartSettings {
  rate: number;
  dataBits: number;
  stopBits: number;
  parity: LineSettings["parity"];
  flow: (typeof FLOWS)[number];
}

export function reportedSettings(fields: EventFields<"hardware_uart_conf">): UartSettings | undefined {
  const parity = PARITY_IN_EVENT[fields.parity];
  const flow = FLOWS[fields.flow_ctrl];
  return parity && flow && { rate: fields.rate, dataBits: fields.data_bits, stopBits: fields.stop_bits, parity, flow };
}

export function settingsCommand(id: number, settings: UartSettings): Params<"hardware_uart_conf_set"> {
  const { rate, dataBits: data_bits, stopBits: stop_bits, parity, flow } = settings;
  return { id, rate, data_bits, stop_bits, parity: PARITY_IN_COMMAND[parity], flow_ctrl: FLOWS.indexOf(flow) };
}

export function describeUart({ rate, dataBits, parity, stopBits, flow }: UartSettings): string {
  return `${rate} ${dataBits}${parity.charAt(0).toUpperCase()}${stopBits}${flow === "none" ? "" : ` ${flow}`}`;
}

export function sameRate(a: number, b: number): boolean {
  return Math.abs(a / b - 1) <= RATE_TOLERANCE;
}

export function sameSettings(a: UartSettings, b: UartSettings): boolean {
  return sameRate(a.rate, b.rate) && describeUart({ ...a, rate: b.rate }) === describeUart(b);
}
