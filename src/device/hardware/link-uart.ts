import type { LineSettings } from "../../link/transport.ts";
import { ENDPOINT_TYPE } from "../../protocol/enums.ts";
import type { Mirror } from "../mirror.ts";
import { sameRate } from "./uart-settings.ts";

/** Ours is an endpoint in BGAPI mode. Of several, a UART that is set unlike our port is ruled out. */
export function carriesLink(
  { endpoints, hardware }: Mirror,
  serialSettings: LineSettings,
  id: number,
): "yes" | "maybe" | "no" {
  const speaking = (endpoints.table ?? [])
    .filter(({ type, streaming }) => (type === ENDPOINT_TYPE.uart || type === ENDPOINT_TYPE.usb) && !streaming)
    .map(({ endpoint }) => endpoint);
  const fitting = speaking.filter((endpoint) => {
    const uart = hardware.uarts?.[endpoint];
    return (
      !uart ||
      (sameRate(uart.rate, serialSettings.baudRate) && uart.parity === serialSettings.parity && uart.dataBits === 8)
    );
  });
  const candidates = fitting.length > 0 ? fitting : speaking;
  if (candidates.length === 0) return "maybe";
  if (!candidates.includes(id)) return "no";
  return candidates.length === 1 ? "yes" : "maybe";
}
