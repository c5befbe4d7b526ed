import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readReplies, writeReplies } from "./stored-replies.ts";

const V1 = readFileSync("fixtures/replies-v1.json", "utf8").trim();

test("opens version 1 whole, and writes it back the same", () => {
  expect(writeReplies(readReplies(V1))).toBe(V1);
});

test.each([V1.slice(0, -9), V1.replace('"version":1', '"version":2'), V1.replace("200 OK", "fine"), "null"])(
  "refuses what is damaged or newer (%#)",
  (stored) => expect(() => readReplies(stored)).toThrow(/left as they are/),
);

test("stores no cookie", () => {
  expect(() => writeReplies([{ ...readReplies(V1)[0], headers: "A: b\nSet-Cookie: id=1" }])).toThrow(/not saved/);
});
