import { formatIpv4, formatMac, parseIpv4, parseMac } from "./address.ts";
import { readUint, writeUint } from "./bytes.ts";
import { Failure } from "./failure.ts";
import { integerRange } from "./field.ts";
import { fieldsOf, type Message } from "./messages.ts";
import { HEADER_SIZE, maxArrayLength, type Shape, type Slot, shapeOf, TYPE_COMMAND, TYPE_EVENT } from "./shape.ts";

function refuse(shape: Shape, { name }: Slot, rule: string): never {
  throw new Failure("input", `${shape.name}: ${name} must be ${rule}.`);
}

function encodeField(frame: Uint8Array, shape: Shape, slot: Slot, value: unknown): void {
  const { field, offset, size } = slot;
  switch (field.wire) {
    case "hw_addr":
      frame.set(parseMac(String(value)) ?? refuse(shape, slot, "a MAC address such as 00:0b:57:1a:2b:3c"), offset);
      break;
    case "ipv4":
      frame.set(parseIpv4(String(value)) ?? refuse(shape, slot, "an IPv4 address such as 192.168.1.20"), offset);
      break;
    case "uint8array":
    case "uint16array": {
      if (!(value instanceof Uint8Array)) refuse(shape, slot, "bytes");
      const max = maxArrayLength(shape);
      if (value.length > max) refuse(shape, slot, `at most ${max} bytes, not ${value.length}`);
      writeUint(frame, value.length, offset, size);
      frame.set(value, offset + size);
      break;
    }
    default: {
      const [min, max] = integerRange(field.wire);
      const fits = typeof value === "number" && Number.isInteger(value) && value >= min && value <= max;
      if (!fits) refuse(shape, slot, `a whole number from ${min} to ${max}, not ${String(value)}`);
      writeUint(frame, value, offset, size);
    }
  }
}

/** A message's frame. A value that does not fit its field is refused by name. */
export function encode(message: Message): Uint8Array {
  const shape = shapeOf(message);
  const values = fieldsOf(message);
  const slots = shape.slots.filter((slot) => !slot.field.since || values[slot.name] !== undefined);
  const last = slots.at(-1);
  const array = shape.array && values[shape.array.name];
  const size = (last ? last.offset + last.size : HEADER_SIZE) + (array instanceof Uint8Array ? array.length : 0);
  const frame = new Uint8Array(size);
  for (const slot of slots) encodeField(frame, shape, slot, values[slot.name]);
  const length = size - HEADER_SIZE;
  frame[0] = (message.kind === "event" ? TYPE_EVENT : TYPE_COMMAND) | (length >> 8);
  frame[1] = length;
  frame[2] = shape.classId;
  frame[3] = shape.id;
  return frame;
}

/** Gives some of the bytes, as a copy or as a view. */
export type Part = (bytes: Uint8Array, start: number, end: number) => Uint8Array;

export const copyOf: Part = (bytes, start, end) => bytes.slice(start, end);
export const viewOf: Part = (bytes, start, end) => (end - start === bytes.length ? bytes : bytes.subarray(start, end));

function decodeField(frame: Uint8Array, { field, offset, size }: Slot, part: Part): unknown {
  switch (field.wire) {
    case "uint8":
    case "uint16":
    case "uint32":
      return readUint(frame, offset, size);
    case "int8":
    case "int16":
    case "int32":
      return (readUint(frame, offset, size) << (32 - 8 * size)) >> (32 - 8 * size);
    case "hw_addr":
      return formatMac(part(frame, offset, offset + size));
    case "ipv4":
      return formatIpv4(frame, offset);
    default:
      return part(frame, offset + size, frame.length);
  }
}

/** Reads a frame that the framer has found to fit `shape`. */
export function decode(shape: Shape, frame: Uint8Array, part = copyOf): Message {
  const fields: Record<string, unknown> = {};
  for (const slot of shape.slots) if (slot.offset < frame.length) fields[slot.name] = decodeField(frame, slot, part);
  return { kind: shape.kind, name: shape.name, fields } as Message;
}
