import fc from "fast-check";
import { expect, test } from "vitest";
import { harmless, printable } from "./text.ts";
import { Phrase, TextBuffer, textOf } from "./text-buffer.ts";
import { dateAndTime, formatIsoTime } from "./time-of-day.ts";

const anyText = fc.oneof(fc.string({ maxLength: 400, size: "max" }), fc.string({ unit: "binary" }));
const anyPart = fc.oneof(
  fc
    .oneof(fc.integer({ min: -1001, max: 1001 }), fc.integer(), fc.maxSafeInteger())
    .map((value) => [(out) => out.addWhole(value), `${value}`]),
  fc.nat(999).map((value) => [(out) => out.addDigits(value, 3), `${value}`.padStart(3, "0")]),
  fc.nat(2 ** 32 - 1).map((value) => [(out) => out.addHexDigits(value, 4), value.toString(16).padStart(8, "0")]),
  fc.constant([(out) => out.addCharacter("."), "."]),
  anyText.map((text) => [(out) => out.add(text), text]),
  anyText.map((text) => [(out) => out.addLong(text), text]),
  anyText.map((text) => [(out) => out.addPhrase(new Phrase(text)), text]),
  fc
    .uint8Array({ maxLength: 300, size: "max" })
    .map((bytes) => [(out) => out.addHex(bytes), Buffer.from(bytes).toString("hex")]),
);

test("holds its parts in order, wherever it has to grow", () => {
  fc.assert(
    fc.property(fc.array(anyPart), (parts) => {
      const out = new TextBuffer();
      for (const [add] of parts) add(out);
      expect(Buffer.from(out.take()).toString()).toBe(parts.map(([, text]) => text).join(""));
      expect(out.take()).toHaveLength(0);
    }),
  );
});

test("keeps a text apart from one that is made meanwhile, and from one that has failed", () => {
  expect(
    textOf((out) =>
      out
        .add("a")
        .add(textOf((inner) => inner.add("b")))
        .add("c"),
    ),
  ).toBe("abc");
  expect(() => textOf((out) => out.add("half").addHex(undefined))).toThrow();
  expect(textOf((out) => out.add("next"))).toBe("next");
});

test("prints bytes as UTF-8 only where a strict decoder takes them", () => {
  const strict = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  function expected(bytes) {
    try {
      return harmless(strict.decode(bytes));
    } catch {
      return Array.from(bytes, (byte) =>
        byte < 0x80 ? harmless(String.fromCharCode(byte)) : `\\x${byte.toString(16)}`,
      ).join("");
    }
  }
  const spelled = fc.oneof(anyText, fc.constantFrom("\ufffd", "\ufeff", "\n\0\x7f")).map((text) => Buffer.from(text));
  fc.assert(
    fc.property(
      fc.array(fc.oneof({ weight: 4, arbitrary: spelled }, fc.uint8Array({ maxLength: 3 })), { maxLength: 4 }),
      (parts) => {
        const bytes = new Uint8Array(Buffer.concat(parts));
        expect(printable(bytes)).toBe(expected(bytes));
      },
    ),
  );
});

test("words each time as the platform does, in any order", () => {
  const anyStep = fc.oneof(fc.integer({ min: -1001, max: 1001 }), fc.double({ min: -2000, max: 2000, noNaN: true }));
  fc.assert(
    fc.property(fc.constantFrom(0, 1_800_000_000_000), fc.array(anyStep), (start, steps) => {
      for (const at of steps.map((step) => start + step)) {
        const date = new Date(at);
        expect(formatIsoTime(at)).toBe(date.toISOString());
      }
    }),
  );
});

test("gives no date for a time from a log that has none", () => {
  expect(dateAndTime(new Date(2027, 0, 4, 9, 5, 7).getTime())).toBe("2027-01-04 09:05:07");
  expect(dateAndTime(new Date(1970, 0, 2, 9, 5, 7).getTime())).toBe("09:05:07");
});
