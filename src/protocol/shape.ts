import type { CommandDeclaration, EventDeclaration } from "./command-class.ts";
import { type Field, isArray, type Layout, WIRE_SIZE } from "./field.ts";
import { COMMANDS, EVENTS, type Message, type Sender } from "./messages.ts";

export const HEADER_SIZE = 4;
export const MAX_PAYLOAD = 2047;
/** The first byte of a frame, less the three high bits of its length. */
export const TYPE_MASK = 0xf8;
export const TYPE_COMMAND = 0x08;
export const TYPE_EVENT = 0x88;

export interface Slot {
  readonly name: string;
  readonly field: Field;
  /** From the start of the frame. Fixed, because an array is always a message's last field. */
  readonly offset: number;
  readonly size: number;
}

/** A declaration worked out into offsets and sizes, for one kind of message. */
export interface Shape {
  readonly kind: Message["kind"];
  readonly name: string;
  readonly classId: number;
  readonly id: number;
  readonly help: string;
  readonly slots: readonly Slot[];
  readonly array: Slot | undefined;
  /** The size of the frame with an empty array. */
  readonly size: number;
  /** The same on SDK 1.1, which may lack a trailing field. */
  readonly oldSize: number;
}

type Declared<D> = Record<string, D & { classId: number }>;

/** Every frame reads its fields' declarations, which is much faster if all have the same members in the same order. */
function uniform({ wire, form, range, names, secret, payload, fallback, since }: Field): Field {
  return { wire, form, range, names, secret, payload, fallback, since };
}

function toShape(
  kind: Shape["kind"],
  name: string,
  from: EventDeclaration & { classId: number },
  layout: Layout,
): Shape {
  let size = HEADER_SIZE;
  const slots = Object.entries(layout).map(([name, field]): Slot => {
    const slot = { name, field: uniform(field), offset: size, size: WIRE_SIZE[field.wire] };
    size += slot.size;
    return slot;
  });
  const array = slots.find((slot) => isArray(slot.field));
  const oldSize = slots.find((slot) => slot.field.since)?.offset ?? size;
  return { kind, name, classId: from.classId, id: from.id, help: from.help, slots, array, size, oldSize };
}

export function shapesOf(commands: Declared<CommandDeclaration>, events: Declared<EventDeclaration>): Shape[] {
  return [
    ...Object.entries(commands).flatMap(([name, entry]) => [
      toShape("command", name, entry, entry.params),
      ...(entry.returns ? [toShape("response", name, entry, entry.returns)] : []),
    ]),
    ...Object.entries(events).map(([name, entry]) => toShape("event", name, entry, entry.params)),
  ];
}

export const SHAPES: readonly Shape[] = shapesOf(COMMANDS, EVENTS);

/** The shapes of each kind, by class and id. */
const byHeader: Record<Shape["kind"], Shape[][][]> = { command: [], response: [], event: [] };

for (const shape of SHAPES) {
  const classes = byHeader[shape.kind];
  const ids = classes[shape.classId] ?? [];
  ids[shape.id] = [...(ids[shape.id] ?? []), shape];
  classes[shape.classId] = ids;
}

/** A closure inside `byShape` would make every look-up allocate, also one that needs no search. */
function findShape(kind: Message["kind"], name: string): Shape | undefined {
  return SHAPES.find((each) => each.name === name && each.kind === kind);
}

/** Gives what `make` gives for a message's shape. Each is worked out once, when it is first asked for. */
export function byShape<Value>(make: (shape: Shape) => Value): (message: Pick<Message, "kind" | "name">) => Value {
  const commands = new Map<string, Value>();
  const responses = new Map<string, Value>();
  const events = new Map<string, Value>();
  return ({ kind, name }) => {
    const made = kind === "event" ? events : kind === "command" ? commands : responses;
    const known = made.get(name);
    if (known !== undefined) return known;
    const shape = findShape(kind, name);
    return (shape && made.set(name, make(shape)).get(name)) as Value;
  };
}

export const shapeOf: (message: Pick<Message, "kind" | "name">) => Shape = byShape((shape) => shape);

/** The shapes that a header could stand for, best first. */
export function shapesFor(from: Sender, type: number, classId: number, id: number): readonly Shape[] | undefined {
  if (type === TYPE_COMMAND) return (from === "host" ? byHeader.command : byHeader.response)[classId]?.[id];
  return type === TYPE_EVENT && from === "module" ? byHeader.event[classId]?.[id] : undefined;
}

/** The size of the whole frame, as the header at `start` states it. */
export function frameSize(bytes: Uint8Array, start: number): number {
  return HEADER_SIZE + ((((bytes[start] as number) & ~TYPE_MASK) << 8) | (bytes[start + 1] as number));
}

export function maxArrayLength(shape: Shape): number {
  return shape.array?.size === 1 ? 255 : HEADER_SIZE + MAX_PAYLOAD - shape.size;
}
