export type IntegerWire = "uint8" | "int8" | "uint16" | "int16" | "uint32" | "int32";
export type Wire = IntegerWire | "hw_addr" | "ipv4" | "uint8array" | "uint16array";

/** Bytes on the wire. For an array, those of its length prefix. */
export const WIRE_SIZE: Readonly<Record<Wire, number>> = {
  uint8: 1,
  int8: 1,
  uint16: 2,
  int16: 2,
  uint32: 4,
  int32: 4,
  hw_addr: 6,
  ipv4: 4,
  uint8array: 1,
  uint16array: 2,
};

export type Names = Readonly<Record<string, number>>;
export type Range = readonly [min: number, max: number];

/** `stored` is a persistent-store value: a secret if its key holds a password, or if it may be a part of a private key. */
export type Secrecy = "password" | "private-key" | "stored";

/** One field of a message: its wire type, and what people need in order to read or type it. */
export interface Field<Value = unknown> {
  readonly wire: Wire;
  /** `status` is a result code cut down to its low byte. */
  readonly form: "number" | "hex" | "result" | "status" | "address" | "text" | "bytes";
  /** What the module accepts: a number's value, or an array's length. The codec allows all that fits the wire. */
  readonly range?: Range;
  /** Names for values. Without a `range`, the module accepts only these. */
  readonly names?: Names;
  readonly secret?: Secrecy;
  /** It carries the application's own data, which may hold anything, so a bundle leaves it out. */
  readonly payload?: true;
  /** What the command line uses when the field is left out. */
  readonly fallback?: string;
  /** A trailing field that SDK 1.1 does not send. */
  readonly since?: "1.2";
  /** Never set. It carries the type of the decoded value. */
  readonly value?: Value[];
}

export type Layout = Readonly<Record<string, Field>>;
export type Values<L> = { -readonly [Name in keyof L]: L[Name] extends Field<infer Value> ? Value : never };

export const u8: Field<number> = { wire: "uint8", form: "number" };
export const i8: Field<number> = { wire: "int8", form: "number" };
export const u16: Field<number> = { wire: "uint16", form: "number" };
export const i16: Field<number> = { wire: "int16", form: "number" };
export const u32: Field<number> = { wire: "uint32", form: "number" };
export const i32: Field<number> = { wire: "int32", form: "number" };
export const mac: Field<string> = { wire: "hw_addr", form: "address" };
export const ipv4: Field<string> = { wire: "ipv4", form: "address" };
/** Bytes that the protocol itself gives a meaning, such as a list of channels. Any others are taken for a payload. */
export const ownBytes: Field<Uint8Array> = { wire: "uint8array", form: "bytes" };
export const bytes: Field<Uint8Array> = { ...ownBytes, payload: true };
export const longBytes: Field<Uint8Array> = { ...bytes, wire: "uint16array" };
/** Bytes that people think of as text. They need not be valid in any encoding. */
export const text: Field<Uint8Array> = { wire: "uint8array", form: "text" };
export const payloadText: Field<Uint8Array> = { ...text, payload: true };

export function within<Value>(field: Field<Value>, min: number, max: number): Field<Value> {
  return { ...field, range: [min, max] };
}

export function oneOf(names: Names, field: Field<number> = u8): Field<number> {
  return { ...field, names };
}

export function inHex(field: Field<number>): Field<number> {
  return { ...field, form: "hex" };
}

export function secret(field: Field<Uint8Array>, secrecy: Secrecy): Field<Uint8Array> {
  return { ...field, secret: secrecy };
}

// Fields that several classes share, named as the messages name them.
export const result: Field<number> = { wire: "uint16", form: "result" };
export const reason = result;
export const flag = within(u8, 0, 1);
export const hw_interface: Field<number> = { ...within(u8, 0, 0), fallback: "0" };
export const endpoint = within(u8, 0, 30);
export const destination = oneOf({ host: -1, discard: 31 }, within(i8, -1, 31));
export const fingerprint = within(ownBytes, 16, 16);
export const password = secret(text, "password");
export const bootMode = oneOf({ normal: 0, bootloader: 1 });

export function isArray(field: Field): boolean {
  return field.wire === "uint8array" || field.wire === "uint16array";
}

export function integerRange(wire: Wire): Range {
  const span = 2 ** (8 * WIRE_SIZE[wire]);
  return wire.startsWith("u") ? [0, span - 1] : [-span / 2, span / 2 - 1];
}

/** Whether the manual allows this value. */
export function isAllowed(field: Field, value: unknown): boolean {
  const amount = value instanceof Uint8Array ? value.length : value;
  if (typeof amount !== "number") return true;
  if (field.range) return amount >= field.range[0] && amount <= field.range[1];
  return !field.names || Object.values(field.names).includes(amount);
}

export function nameOf<N extends Names>(names: N, value: number): (keyof N & string) | undefined {
  for (const name in names) if (names[name] === value) return name;
  return undefined;
}
