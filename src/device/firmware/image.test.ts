import fc from "fast-check";
import { expect, test } from "vitest";
import { hex } from "../../../test-support/frames.ts";
import { concat } from "../../protocol/bytes.ts";
import { utf8 } from "../../protocol/text.ts";
import { checkImage, IMAGE_LIMIT } from "./image.ts";

const PEM = "subject=CN=x\n-----BEGIN CERTIFICATE-----\nMIIB\n-----END CERTIFICATE-----\n";

test.each([
  ["is empty", new Uint8Array()],
  ["at most 16 MiB", new Uint8Array(IMAGE_LIMIT + 1)],
  ["ZIP", hex("504b0304 1400")],
  ["ELF", hex("7f454c46 0101")],
  ["Intel HEX", utf8(":020000040000FA\r\n")],
  ["Intel HEX", Buffer.from("\ufeff\r\n:020000040000FA\r\n", "utf16le")],
  ["PEM", utf8(PEM)],
  ["HTML", utf8("\ufeff\n<!-- cached -->\n<!DOCTYPE html><html>")],
  ["Git LFS", utf8("version https://git-lfs.github.com/spec/v1\n")],
])("refuses a file and says: %s", (words, file) => {
  expect(() => checkImage(file)).toThrow(words);
});

test("takes binary images, even with a certificate and a web page inside", () => {
  const property = fc.property(fc.uint8Array({ minLength: 64, maxLength: 400 }), (start) =>
    checkImage(concat([start, hex("0001"), utf8(`<html>${PEM}`)])),
  );
  fc.assert(property);
});
