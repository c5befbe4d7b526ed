import fc from "fast-check";
import { expect, test } from "vitest";
import { anyMessage, cutAt, FRAMES, hex, piecesOf, senderOf } from "../../test-support/frames.ts";
import { Random } from "../simulator/random.ts";
import { concat, toHex } from "./bytes.ts";
import { encode } from "./codec.ts";
import { Framer } from "./framer.ts";
import { event } from "./messages.ts";

const WIFI_IS_ON = hex("880203000000");
const names = (pieces) => pieces.map(({ message }) => message?.name ?? "junk");
const anyFrame = anyMessage(({ kind }) => kind !== "command").map(encode);
const anyCutOffFrame = fc.tuple(anyFrame, fc.nat(12)).map(([frame, length]) => frame.subarray(0, length));
const anyStream = fc.array(fc.oneof(anyFrame, anyCutOffFrame, fc.uint8Array())).map(concat);

test("gives the same pieces however the stream is chunked, and loses no byte", () => {
  const property = fc.property(anyStream, fc.array(fc.nat(), { maxLength: 40 }), (stream, places) => {
    const whole = piecesOf("module", stream);
    expect(piecesOf("module", ...cutAt(stream, places))).toEqual(whole);
    expect(toHex(concat(whole.map(({ bytes }) => bytes)))).toBe(toHex(stream));
  });
  fc.assert(property, { numRuns: 200 });
});

test.each(["host", "module"])("keeps 99.9 %% of the %s's frames with 1 to 64 random bytes before each", (from) => {
  const random = new Random(7);
  const frames = FRAMES.filter((frame) => senderOf(frame) === from).map((frame) => hex(frame.hex));
  const framer = new Framer(from);
  const starts = new Map();
  const pieces = [];
  let offset = 0;
  for (let count = 0; count < 30_000; count++) {
    const noise = random.bytes(random.between(1, 64));
    const frame = frames[count % frames.length];
    starts.set(offset + noise.length, frame.length);
    offset += noise.length + frame.length;
    pieces.push(...framer.push(concat([noise, frame])));
  }
  let kept = 0;
  offset = 0;
  for (const { bytes, message } of [...pieces, ...framer.flush()]) {
    if (message && starts.get(offset) === bytes.length) kept++;
    offset += bytes.length;
  }
  expect(kept / starts.size).toBeGreaterThanOrEqual(0.999);
});

test("keeps a frame inside a payload as data, even byte by byte", () => {
  const outer = encode(event("endpoint_data", { endpoint: 1, data: WIFI_IS_ON }));
  expect(names(piecesOf("module", ...[...outer].map((byte) => Uint8Array.of(byte))))).toEqual(["endpoint_data"]);
});

test("drops a false header as soon as its inner length contradicts it", () => {
  expect(names(new Framer("module").push(concat([hex("88ff0501 01 10"), WIFI_IS_ON])))).toEqual([
    "junk",
    "sme_wifi_is_on",
  ]);
});

test("finds the frames behind a cut-off one when flushed", () => {
  const framer = new Framer("module");
  expect(framer.push(concat([hex("88ff0501 01 fd"), WIFI_IS_ON]))).toEqual([]);
  expect(names(framer.flush())).toEqual(["junk", "sme_wifi_is_on"]);
});

test("does not take a WF121's boot event, or misaligned bytes, for system_boot", () => {
  expect(names(piecesOf("module", hex("880e0100 0100 0400 0100 5b00 0500 0000 0500")))).toEqual(["wf121_boot"]);
  expect(names(piecesOf("module", hex("880c0100 0100 0100 0100 0100 0100 7f00")))).toEqual(["junk"]);
});

test("prefers system_boot where both boot layouts fit", () => {
  expect(names(piecesOf("module", hex("880e0100 0100 0100 0100 0100 0100 03616263")))).toEqual(["system_boot"]);
});

test("takes no event from the host", () => {
  expect(names(piecesOf("host", WIFI_IS_ON))).toEqual(["junk"]);
});

test("lets go of endless noise instead of holding it", () => {
  const framer = new Framer("module");
  framer.push(new Uint8Array(100_000));
  expect(concat(framer.flush().map(({ bytes }) => bytes)).length).toBeLessThan(1024);
});

test("keeps its pieces whole when the caller reuses a Node buffer", () => {
  const buffer = Buffer.from(WIFI_IS_ON);
  const [piece] = new Framer("module").push(buffer);
  buffer.fill(0);
  expect(piece.bytes).toEqual(WIFI_IS_ON);
});

test("gives the same pieces as views, and none of them changes while more is framed", () => {
  fc.assert(
    fc.property(anyStream, fc.array(fc.nat()), (stream, places) => {
      const framer = new Framer("module", { views: true });
      const pieces = cutAt(Buffer.from(stream), places).flatMap((chunk) => framer.push(chunk));
      expect([...pieces, ...framer.flush()]).toStrictEqual(piecesOf("module", stream));
    }),
  );
});

test("gives each piece and each array memory of its own, unless it is asked for views", () => {
  const frame = encode(event("endpoint_data", { endpoint: 4, data: new Uint8Array(100) }));
  const [{ bytes, message }] = new Framer("module").push(concat([frame, frame]));
  expect([bytes.buffer.byteLength, message.fields.data.buffer.byteLength]).toEqual([frame.length, 100]);
});
