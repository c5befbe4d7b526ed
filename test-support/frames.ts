import { readFileSync } from "node:fs";
import fc from "fast-check";
import { formatIpv4, formatMac } from "../src/protocol/address.ts";
import { parseHex } from "../src/protocol/bytes.ts";
import { integerRange, isArray } from "../src/protocol/field.ts";
import { Framer } from "../src/protocol/framer.ts";
import { maxArrayLength, SHAPES } from "../src/protocol/shape.ts";

/** Made from `api.json` by an encoder that shares no code with the product. */
export const FRAMES = readFileSync("fixtures/frames.jsonl", "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

export const hex = (text) => parseHex(text);
export const senderOf = ({ kind }) => (kind === "command" ? "host" : "module");

export function piecesOf(from, ...chunks) {
  const framer = new Framer(from);
  return [...chunks.flatMap((chunk) => framer.push(chunk)), ...framer.flush()];
}

const exactly = (length) => fc.uint8Array({ minLength: length, maxLength: length });

function anyValue(shape, field) {
  if (isArray(field)) return fc.oneof(fc.uint8Array({ maxLength: 40 }), exactly(maxArrayLength(shape)));
  if (field.wire === "hw_addr") return exactly(6).map(formatMac);
  if (field.wire === "ipv4") return exactly(4).map(formatIpv4);
  const [min, max] = integerRange(field.wire);
  return fc.oneof(fc.integer({ min: 0, max: 2 }), fc.integer({ min, max }));
}

/** Any message whose shape passes the test. */
export function anyMessage(test = () => true) {
  const anyOf = (shape) =>
    fc
      .record(Object.fromEntries(shape.slots.map(({ name, field }) => [name, anyValue(shape, field)])), {
        noNullPrototype: true,
      })
      .map((fields) => ({ kind: shape.kind, name: shape.name, fields }));
  return fc.oneof(...SHAPES.filter(test).map(anyOf));
}

/** The bytes in chunks, cut at these places. */
export function cutAt(bytes, places) {
  const cuts = [0, ...places.map((place) => place % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return cuts.slice(1).map((end, index) => bytes.subarray(cuts[index], end));
}
