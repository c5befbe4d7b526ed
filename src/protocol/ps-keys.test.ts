import fc from "fast-check";
import { expect, test } from "vitest";
import { toHex } from "./bytes.ts";
import { NAMED_PS_KEYS, parsePsKey, parsePsValue, psKeyName, psValueText } from "./ps-keys.ts";
import { harmless, utf8 } from "./text.ts";

test("takes a key by name or number", () => {
  const typed = [" Client-SSID ", "FLASH_PS_KEY_AP_PW", "26", "0x8000", psKeyName(0xfffe), psKeyName(9)];
  expect(typed.map((text) => parsePsKey(text))).toEqual([25, 22, 26, 0x8000, 0xfffe, 9]);
  for (const text of ["eof", "65535", "-1", "", "constructor"])
    expect(() => parsePsKey(text)).toThrow("The key must be");
});

test.each([
  ["mac", " 00-0B-57-01-02-03 ", "000b57010203"],
  ["module_service", "Access Point", "02000000"],
  ["ap_security", "2", "02000000"],
  ["ap_channel", " 0xb", "0b000000"],
  ["dns0_settings", "10.0.0.1 ", "0a000001"],
  ["ipv4_settings", "10.0.0.2, 255.0.0.0, 10.0.0.1 dhcp", "0a000002ff0000000a00000101000000"],
  ["client_ssid", " ab ", "6162"],
  ["client_pw", " a ", "206120"],
  ["0x8000", "0x0a 0b", "0a0b"],
  ["0x8000", "text:a ", "6120"],
  ["ap_channel", "hex:ff", "ff"],
])("reads %s from %j", (key, text, hex) => {
  expect(toHex(parsePsValue(parsePsKey(key), text))).toBe(hex);
});

test.each([
  ["mac", "01:00:00:00:00:00"],
  ["ap_channel", "14"],
  ["module_service", "3"],
  ["ipv4_settings", "10.0.0.2 255.0.0.0"],
  ["ap_ssid", "x".repeat(33)],
  ["0x8000", "hello"],
  ["0x8000", `text:${"x".repeat(256)}`],
])("refuses a bad value for %s, and names the key", (key, text) => {
  expect(() => parsePsValue(parsePsKey(key), text)).toThrow(new RegExp(`${key} must be`));
});

test("shows any value as harmless text that reads back as the same bytes", () => {
  const sized = fc.constantFrom(4, 6, 16).chain((size) => fc.uint8Array({ minLength: size, maxLength: size }));
  const text = fc.tuple(fc.constantFrom("", "hex:", "text:", " "), fc.string()).map((parts) => utf8(parts.join("")));
  fc.assert(
    fc.property(fc.constantFrom(...NAMED_PS_KEYS, 0x8000), fc.oneof(sized, text, fc.uint8Array()), (key, value) => {
      const shown = psValueText(key, value);
      expect(harmless(shown)).toBe(shown);
      expect(toHex(parsePsValue(key, shown))).toBe(toHex(value));
    }),
    { numRuns: 1000 },
  );
});
