import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "@playwright/test";
import { PacketLengthParser } from "@serialport/parser-packet-length";
import { Parser } from "binary-parser";
import { chunksOf, concat } from "../src/protocol/bytes.ts";
import { encode } from "../src/protocol/codec.ts";
import { Framer } from "../src/protocol/framer.ts";
import { SHAPES } from "../src/protocol/shape.ts";
import { Random } from "../src/simulator/random.ts";
import { bestMs } from "./best-time.ts";
import { realisticMix } from "./realistic-mix.ts";

const NUMBERS = {
  uint8: "uint8",
  int8: "int8",
  uint16: "uint16le",
  int16: "int16le",
  uint32: "uint32le",
  int32: "int32le",
};

/** One parser for each message, compiled before the clock starts and found by a single look-up. */
function libraryParser({ slots }) {
  let parser = new Parser().seek(4);
  for (const { name, field, size } of slots) {
    if (NUMBERS[field.wire]) parser = parser[NUMBERS[field.wire]](name);
    else if (field.wire === "hw_addr")
      parser = parser.buffer(name, {
        length: 6,
        formatter: (bytes) => bytes.toString("hex").replace(/..(?!$)/g, "$&:"),
      });
    else if (field.wire === "ipv4") parser = parser.buffer(name, { length: 4, formatter: (bytes) => bytes.join(".") });
    else parser = parser[size === 1 ? "uint8" : "uint16le"]("$length").buffer(name, { length: "$length" });
  }
  parser.compile();
  return parser;
}

const keyOf = (type, classId, id) => (type << 16) | (classId << 8) | id;
const LIBRARY_PARSERS = new Map(
  SHAPES.filter(({ kind }) => kind !== "command").map((shape) => [
    keyOf(shape.kind === "event" ? 0x88 : 8, shape.classId, shape.id),
    libraryParser(shape),
  ]),
);

const READERS = {
  ours(chunks, take) {
    const framer = new Framer("module");
    for (const chunk of chunks) for (const { message } of framer.push(chunk)) take(message.fields);
  },
  // The stream machinery is left out, which only helps the library.
  library(chunks, take) {
    const parser = new PacketLengthParser({ delimiter: [0x08, 0x88], lengthOffset: 1, packetOverhead: 4 });
    parser.push = (frame) => take(LIBRARY_PARSERS.get(keyOf(frame[0], frame[2], frame[3])).parse(frame));
    for (const chunk of chunks) parser._transform(chunk, "buffer", () => {});
  },
};

test("framing and decoding, against parser-packet-length with binary-parser", async () => {
  // No payload passes 255 bytes, because the library cannot read a length that shares a byte with the type.
  const frames = realisticMix()
    .filter(({ kind }) => kind !== "command")
    .map(encode);
  const stream = concat(Array(30).fill(concat(frames)));
  for (const size of [64, 4096]) {
    const chunks = [...chunksOf(stream, size)].map((chunk) => Buffer.from(chunk));
    const results = [];
    for (const read of Object.values(READERS)) {
      const fields = [];
      read(chunks, ({ $length, ...rest }) =>
        fields.push(
          JSON.stringify(
            Object.entries(rest).map(([name, value]) => [name, value instanceof Uint8Array ? [...value] : value]),
          ),
        ),
      );
      results.push({ fields, ms: await bestMs(() => read(chunks, () => {})) });
    }
    const [ours, library] = results;
    expect(ours.fields.join() === library.fields.join() && ours.fields.length).toBe(30 * frames.length);
    console.log(
      `${size} B chunks: ${(library.ms / ours.ms).toFixed(1)} times the libraries' speed (${(stream.length / ours.ms / 1000).toFixed(0)} MB/s)`,
    );
  }
});

test("pure noise", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const held = () => {
    collect();
    collect();
    return process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
  };
  const noises = {
    "random bytes": new Random(1).bytes(1 << 20),
    "false headers": Buffer.alloc(1 << 20, "88ff050101fe", "hex"),
  };
  for (const [name, mebibyte] of Object.entries(noises)) {
    const framer = new Framer("module");
    const feed = (count) => () => {
      for (let fed = 0; fed < count; fed++) for (const chunk of chunksOf(mebibyte, 4096)) framer.push(chunk);
    };
    const small = await bestMs(feed(2));
    const before = held();
    const large = await bestMs(feed(20));
    console.log(
      `${name}: ten times as much takes ${(large / small).toFixed(1)} times as long, and memory after 140 MiB more is ${(held() / before).toFixed(2)} times what it was`,
    );
  }
});
