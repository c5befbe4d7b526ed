import { isBoot } from "../protocol/messages.ts";
import { errorCodeOf, formatResult, RESULT } from "../protocol/results.ts";
import type { Traffic } from "../protocol/traffic.ts";

export type MarkKind = "boot" | "join" | "drop" | "error";

export interface Mark {
  seq: number;
  kind: MarkKind;
  label: string;
}

export function markOf({ seq, message }: Traffic): Mark | undefined {
  if (!message) return undefined;
  const code = errorCodeOf(message);
  // A bus scan draws this from every empty address.
  if (code === RESULT.i2c_ack_missing) return undefined;
  const label = code === undefined ? message.name : `${message.name}: ${formatResult(code)}`;
  if (isBoot(message)) return { seq, kind: "boot", label };
  if (message.name === "sme_interface_status" && message.fields.status === 1)
    return { seq, kind: "join", label: "The network is up" };
  if (message.name === "sme_disconnected") return { seq, kind: "drop", label };
  const isError =
    code !== undefined ||
    message.name === "system_sw_exception" ||
    (message.name === "tcpip_tls_verify_result" && message.fields.flags !== 0);
  return isError ? { seq, kind: "error", label } : undefined;
}
