import { fromBase64 as fromStrictBase64 } from "@exodus/bytes/base64.js";
import { fromHex } from "@exodus/bytes/hex.js";
import { textOf } from "./text-buffer.ts";

export { toBase64 } from "@exodus/bytes/base64.js";

const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

export const NO_BYTES: Uint8Array = new Uint8Array(0);

export function toHex(bytes: Uint8Array, separator = ""): string {
  if (separator === "") return textOf((out) => out.addHex(bytes));
  const pairs = new Array<string | undefined>(bytes.length);
  for (let i = 0; i < bytes.length; i++) pairs[i] = HEX_PAIRS[bytes[i] as number];
  return pairs.join(separator);
}

/** A number as `0x` and a fixed count of digits. */
export function hexNumber(value: number, digits: number): string {
  return `0x${value.toString(16).padStart(digits, "0")}`;
}

const PREFIXED_WORD = /(?:(?<![^\s,;:-])[0\\][xX]|\\x)([\da-fA-F]+)/g;
/** A character that is no digit and no separator, or a word with an odd number of digits. */
const NO_HEX = /[^\da-f\s,;:-]|(?<![\da-f])(?:[\da-f]{2})*[\da-f](?![\da-f])/i;

/** Reads hex as people write it: `0a0b`, `0A 0B`, `0x0a, 0xb`, `0a:0b`, `\x0a\x0b`. */
export function parseHex(text: string): Uint8Array | undefined {
  const words = text.replace(PREFIXED_WORD, (_, digits: string) => ` ${digits.padStart(2, "0")}`);
  return NO_HEX.test(words) ? undefined : fromHex(words.replace(/[\s,;:-]+/g, ""));
}

/** White space is skipped, and the padding may be missing. Throws on anything else that is not Base64. */
export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  // Text that was cut off can end in spare bits, which only `atob` forgives.
  return fromStrictBase64(btoa(atob(text)));
}

export function concat(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

export function* chunksOf(bytes: Uint8Array, size: number): Generator<Uint8Array> {
  for (let offset = 0; offset < bytes.length; offset += size) yield bytes.subarray(offset, offset + size);
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}

/** An unsigned little-endian integer of up to four bytes. */
export function readUint(bytes: Uint8Array, offset = 0, size = bytes.length): number {
  let value = 0;
  for (let i = size - 1; i >= 0; i--) value = value * 256 + (bytes[offset + i] as number);
  return value;
}

export function writeUint(bytes: Uint8Array, value: number, offset: number, size: number): void {
  for (let i = 0; i < size; i++) bytes[offset + i] = value >>> (8 * i);
}

export function uintBytes(value: number, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  writeUint(bytes, value, 0, size);
  return bytes;
}
