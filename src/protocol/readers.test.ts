import { expect, test } from "vitest";
import { decimal, hexBytes, integer, ipv4Address, macAddress, optional, trimmedText } from "./readers.ts";

test.each([
  [integer(0, 255), " 0x1F ", 31],
  [decimal(0, 100), " 12,5 ", 12.5],
  [ipv4Address, " 192.168.001.20 ", "192.168.1.20"],
  [macAddress, " 00-0B-57-1A-2B-3C ", "00:0b:57:1a:2b:3c"],
  [macAddress, "000B571A2B3C", "00:0b:57:1a:2b:3c"],
  [macAddress, "000b.571a.2b3c", "00:0b:57:1a:2b:3c"],
  [hexBytes(1, 4), " 0x0a 0B0c ", Uint8Array.of(10, 11, 12)],
  [trimmedText(1, 2), " hi ", Uint8Array.of(104, 105)],
  [optional(ipv4Address), " ", undefined],
])("takes what people type: %#", (read, text, value) => {
  expect(read(text, "Field")).toEqual(value);
});

test.each([
  [integer(0, 255), ""],
  [integer(0, 255), "256"],
  [decimal(0, 10_000), "1,000"],
  [ipv4Address, "192.168.1"],
  [macAddress, "00:0b:57"],
  [hexBytes(1, 4), "abc"],
  [trimmedText(1, 2), "éé"],
])("names the field when it refuses: %#", (read, text) => {
  expect(() => read(text, "Gateway")).toThrow(/^Gateway must be/);
});
