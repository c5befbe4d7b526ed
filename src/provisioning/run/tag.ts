import { parseHex, toHex } from "../../protocol/bytes.ts";

export const TAG_SIZE = 16;

/** Random enough that no two stations ever draw the same one. */
export function randomId(): string {
  return toHex(crypto.getRandomValues(new Uint8Array(TAG_SIZE)));
}

export function tagBytes(tag: string): Uint8Array {
  return parseHex(tag) as Uint8Array;
}
