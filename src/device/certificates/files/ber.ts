import forge from "node-forge";
import { chunksOf, concat } from "../../../protocol/bytes.ts";
import { cutOff, damaged } from "./unusable.ts";

export const [BOOLEAN, INTEGER, BITS, OCTETS, OID, SEQUENCE, SET, FIELD_0, FIELD_1, FIELD_3] = [
  1, 2, 3, 4, 6, 0x30, 0x31, 0xa0, 0xa1, 0xa3,
] as const;
const CONSTRUCTED = 0x20;
const DEPTH_LIMIT = 24;

/** A view into a file. Forge's own tree is encoded anew when it is written, which can break a signature. */
export interface Node {
  tag: number;
  body: Uint8Array;
  whole: Uint8Array;
}

/** The element that these bytes start with. Its length may be open, as Windows and Java write it. */
export function firstIn(bytes: Uint8Array, depth = 0): Node {
  const [tag, first] = bytes;
  if (tag === undefined || first === undefined) throw cutOff();
  if (depth > DEPTH_LIMIT || first > 0x84) throw damaged();
  if (first === 0x80) {
    let end = 2;
    while (bytes[end] !== 0 || bytes[end + 1] !== 0) end += firstIn(bytes.subarray(end), depth + 1).whole.length;
    return { tag, body: bytes.subarray(2, end), whole: bytes.subarray(0, end + 2) };
  }
  const start = 2 + Math.max(0, first - 0x80);
  const end = start + (first < 0x80 ? first : numberIn(bytes.subarray(2, start)));
  if (end > bytes.length) throw cutOff();
  return { tag, body: bytes.subarray(start, end), whole: bytes.subarray(0, end) };
}

export function numberIn(bytes: Uint8Array): number {
  return bytes.reduce((value, byte) => value * 256 + byte, 0);
}

export function expect(node: Node | undefined, tag: number): Node {
  if (node?.tag !== tag) throw damaged();
  return node;
}

export function childrenOf(node: Node | undefined, tag: number = SEQUENCE): Node[] {
  const children: Node[] = [];
  const { body } = expect(node, tag);
  for (let at = 0; at < body.length; ) {
    const child = firstIn(body.subarray(at));
    children.push(child);
    at += child.whole.length;
  }
  return children;
}

/** What an explicit `[0]` wraps. */
export function inside(node: Node | undefined): Node {
  return firstIn(expect(node, FIELD_0).body);
}

/** An octet string, which may come in pieces. */
export function octetsOf(node: Node | undefined): Uint8Array {
  if (!node) throw damaged();
  if (!(node.tag & CONSTRUCTED)) return node.body;
  return concat(childrenOf(node, node.tag).map((piece) => expect(piece, OCTETS).body));
}

export function oidOf(node: Node | undefined): string {
  return forge.asn1.derToOid(forge.util.createBuffer(toBinary(expect(node, OID).body)));
}

export function encode(tag: number, ...parts: Uint8Array[]): Uint8Array {
  const body = concat(parts);
  const digits: number[] = [];
  for (let rest = body.length; rest > 0; rest >>= 8) digits.unshift(rest & 0xff);
  return concat([
    Uint8Array.of(tag, ...(body.length < 0x80 ? [body.length] : [0x80 + digits.length, ...digits])),
    body,
  ]);
}

/** Forge holds bytes in strings. */
export function toBinary(bytes: Uint8Array): string {
  return Array.from(chunksOf(bytes, 8192), (chunk) => forge.util.binary.raw.encode(chunk)).join("");
}

export function fromBinary(text: string): Uint8Array {
  return forge.util.binary.raw.decode(text);
}
