import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { fromBase64, toBase64 } from "./bytes.ts";

test.each([0, 1, 2, 3, 6143, 6144, 6145, 3_000_001])(
  "writes and reads %i bytes as Base64 just as Node does",
  (size) => {
    const bytes = randomBytes(size);
    const text = bytes.toString("base64");
    expect(toBase64(bytes) === text).toBe(true);
    expect(bytes.equals(fromBase64(text))).toBe(true);
  },
);

test("reads Base64 across lines, without padding and cut off, and throws on anything else", () => {
  expect(fromBase64(" aG\r\nk\n")).toEqual(Uint8Array.of(0x68, 0x69));
  expect(fromBase64("aGl")).toEqual(Uint8Array.of(0x68, 0x69));
  for (const text of ["a", "a*==", "aGk=aGk="]) expect(() => fromBase64(text)).toThrow();
});
