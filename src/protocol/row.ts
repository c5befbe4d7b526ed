import { toHex } from "./bytes.ts";
import { fieldsOf, type Message, type Sender } from "./messages.ts";
import { MASK } from "./secrets.ts";
import { formatIsoTime } from "./time-of-day.ts";
import { latencyOf, type Traffic } from "./traffic.ts";

/** A piece of traffic as `--json` prints it. Scripts depend on these keys. */
export interface Row {
  kind: Message["kind"] | "junk";
  name?: string;
  /** Numbers as numbers, addresses as text, arrays as hex. */
  fields?: Record<string, string | number>;
  from: Sender;
  /** The whole frame, with `**` for each masked byte. */
  hex: string;
  time?: string;
  latencyMs?: number;
}

export function maskedHex({ bytes, secret }: Traffic, showSecrets: boolean): string {
  if (!secret || showSecrets) return toHex(bytes);
  return toHex(bytes.subarray(0, secret.start)) + "**".repeat(bytes.length - secret.start);
}

function rowFields(message: Message, masked: boolean): Row["fields"] {
  const fields: Row["fields"] = {};
  const values = fieldsOf(message);
  for (const name in values) {
    const value = values[name];
    if (value instanceof Uint8Array) fields[name] = masked ? MASK : toHex(value);
    else fields[name] = value as string | number;
  }
  return fields;
}

export function toRow(traffic: Traffic, showSecrets: boolean): Row {
  const { message, at } = traffic;
  const latency = latencyOf(traffic);
  return {
    kind: message?.kind ?? "junk",
    name: message?.name,
    fields: message && rowFields(message, traffic.secret !== undefined && !showSecrets),
    from: traffic.from,
    hex: maskedHex(traffic, showSecrets),
    time: at === undefined ? undefined : formatIsoTime(at),
    latencyMs: latency === undefined ? undefined : Math.round(latency * 10) / 10,
  };
}
