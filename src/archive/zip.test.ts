import fc from "fast-check";
import { Zip, ZipDeflate, zipSync } from "fflate";
import { expect, test } from "vitest";
import { chunksOf, concat } from "../protocol/bytes.ts";
import { utf8 } from "../protocol/text.ts";
import { unzip, unzipStream, ZipError, ZipTooLarge, zip } from "./zip.ts";

const TEXT = utf8(Array.from({ length: 40_000 }, (_, index) => index * index).join());
const all = (sizeLimit = TEXT.length) => ({ wants: () => true, sizeLimit });

/** As macOS writes one: a file's size follows its content. */
function zipWithLateSizes(files) {
  const parts = [];
  const archive = new Zip((_, part) => parts.push(part));
  for (const [path, bytes] of files) {
    const file = new ZipDeflate(path);
    archive.add(file);
    file.push(bytes, true);
  }
  archive.end();
  return concat(parts);
}

async function streamed(bytes, unpacking) {
  async function* chunks() {
    yield* chunksOf(bytes, 5000);
  }
  const pieces = [];
  try {
    for await (const piece of unzipStream(chunks(), unpacking)) pieces.push(piece);
  } catch (error) {
    return { error, content: concat(pieces.map(({ data }) => data)) };
  }
  return { isWhole: pieces.at(-1)?.isLast, content: concat(pieces.map(({ data }) => data)) };
}

const FORMS = [
  ["sizes first", zip([["a.txt", TEXT]])],
  ["sizes last", zipWithLateSizes([["a.txt", TEXT]])],
];

test.each(FORMS)("reads a file with %s, whole or up to a cut", async (_, bytes) => {
  expect(Buffer.compare(unzip(bytes, all()).get("a.txt"), TEXT)).toBe(0);
  const whole = await streamed(bytes, all());
  expect([whole.isWhole, Buffer.compare(whole.content, TEXT)]).toEqual([true, 0]);
  const { isWhole, content } = await streamed(bytes.subarray(0, bytes.length >> 1), all());
  expect([isWhole, Buffer.compare(content, TEXT.subarray(0, content.length))]).toEqual([false, 0]);
  expect(content.length).toBeGreaterThan(TEXT.length / 3);
});

test.each(FORMS)("refuses a file with %s at its start, if it is too large or lies about its size", async (_, bytes) => {
  expect(() => unzip(bytes, all(TEXT.length - 1))).toThrow(ZipTooLarge);
  const tooLarge = await streamed(bytes, all(TEXT.length - 1));
  const lying = Buffer.from(bytes);
  for (const at of [22, lying.lastIndexOf("PK\x01\x02") + 24]) lying.writeUInt32LE(100, at);
  expect(() => unzip(lying, all())).toThrow("a checksum is wrong");
  const understated = await streamed(lying, all());
  expect([tooLarge.error, understated.error.message]).toEqual([
    expect.any(ZipTooLarge),
    "a file is larger than it says",
  ]);
  for (const { content } of [tooLarge, understated]) expect(content.length).toBeLessThan(TEXT.length / 10);
});

test("holds the limit on a file that was cut off before it gave its size", async () => {
  const { error } = await streamed(FORMS[1][1].subarray(0, -1000), all(0.7 * TEXT.length));
  expect(error).toBeInstanceOf(ZipTooLarge);
});

test("never gives other bytes than were packed, whichever byte has changed", () => {
  const content = TEXT.subarray(0, 300);
  const packed = zip([["a.txt", content]]);
  fc.assert(
    fc.property(fc.nat(packed.length - 1), fc.integer({ min: 1, max: 255 }), (at, change) => {
      let files = [];
      try {
        files = [...unzip(packed.with(at, packed[at] ^ change), all()).values()];
      } catch (error) {
        expect(error).toBeInstanceOf(ZipError);
      }
      for (const file of files) expect(file).toEqual(content);
    }),
  );
});

test("refuses a file that has the content of another", () => {
  const packed = Buffer.from(zipSync({ "ü.pem": utf8("unit 1"), "b.pem": utf8("unit 2") }, { level: 0 }));
  expect([...unzip(packed, all()).keys()]).toEqual(["ü.pem", "b.pem"]);
  packed.write("unit 1", packed.indexOf("unit 2"));
  expect(() => unzip(packed, all())).toThrow("a checksum is wrong");
});
