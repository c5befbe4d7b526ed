import { formatIpv4, formatMac, parseIpv4, parseMac } from "../protocol/address.ts";
import { readUint, uintBytes } from "../protocol/bytes.ts";
import { INTERNAL_EVENTS } from "../protocol/classes/internal.ts";
import { type Field, isArray, WIRE_SIZE } from "../protocol/field.ts";
import { COMMANDS, type CommandName, EVENTS, type EventName, fieldsOf, type Message } from "../protocol/messages.ts";
import { shapeOf } from "../protocol/shape.ts";

export const MAC_SIZE = WIRE_SIZE.hw_addr;

/** What a script gives or gets at one position. An array takes two: its `length`, then its `data`. */
export interface Position {
  name: string;
  role: "number" | "mac" | "length" | "data";
  field: Field;
}

export type ScriptValue = number | Uint8Array;

export function isScriptEvent(name: string): name is EventName {
  return Object.hasOwn(EVENTS, name) && name !== "wf121_boot" && !Object.hasOwn(INTERNAL_EVENTS, name);
}

export function positionsOf(kind: Message["kind"], name: CommandName | EventName): Position[] {
  if (kind === "response" && !COMMANDS[name as CommandName].returns) return [];
  return shapeOf({ kind, name }).slots.flatMap(({ name, field }): Position[] =>
    isArray(field)
      ? [
          { name: `${name}_len`, role: "length", field },
          { name: `${name}_data`, role: "data", field },
        ]
      : [{ name, role: field.wire === "hw_addr" ? "mac" : "number", field }],
  );
}

function listOf(kind: Message["kind"], name: CommandName | EventName): string {
  return `(${positionsOf(kind, name)
    .map((position) => position.name)
    .join(", ")})`;
}

/** Such as `call flash_ps_load(key)(result, value_len, value_data)`. */
export function commandForm(name: CommandName): string {
  return `call ${name}${listOf("command", name)}${listOf("response", name).replace("()", "")}`;
}

export function eventForm(name: EventName): string {
  return `event ${name}${listOf("event", name)}`;
}

/** A message's values, one for each position. A field that an older SDK does not send is zero. */
export function scriptValuesOf(message: Message): ScriptValue[] {
  const fields = fieldsOf(message);
  const values: ScriptValue[] = [];
  for (const { name, field } of shapeOf(message).slots) {
    const value = fields[name];
    if (value instanceof Uint8Array) values.push(value.length, value);
    else if (field.wire === "hw_addr") values.push(parseMac(value as string) as Uint8Array);
    else if (field.wire === "ipv4") values.push(readUint(parseIpv4(value as string) as Uint8Array) | 0);
    // Seen on a WF121: an event's int8 arrives as 0 to 255.
    else if (field.wire === "int8" && message.kind === "event") values.push((value as number) & 0xff);
    else values.push((value as number) | 0);
  }
  return values;
}

/** What a field holds when a script gives it this value. A number loses the bytes that the field has no room for. */
export function fieldValueOf({ wire }: Field, value: ScriptValue): unknown {
  if (value instanceof Uint8Array) return wire === "hw_addr" ? formatMac(value) : value;
  if (wire === "ipv4") return formatIpv4(uintBytes(value, 4));
  const spare = 32 - 8 * WIRE_SIZE[wire];
  return wire.startsWith("u") ? (value << spare) >>> spare : (value << spare) >> spare;
}
