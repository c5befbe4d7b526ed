import fc from "fast-check";
import { expect, test } from "vitest";
import { anyMessage, FRAMES, hex, piecesOf, senderOf } from "../../test-support/frames.ts";
import { toHex } from "./bytes.ts";
import { encode } from "./codec.ts";
import { isArray } from "./field.ts";
import { command } from "./messages.ts";
import { toRow } from "./row.ts";
import { shapeOf } from "./shape.ts";

test("decodes all 983 reference frames exactly", () => {
  expect(FRAMES).toHaveLength(983);
  for (const frame of FRAMES) {
    const rows = piecesOf(senderOf(frame), hex(frame.hex)).map((piece) => toRow(piece, true));
    expect(rows).toEqual([frame]);
  }
});

test("encodes all 983 reference frames exactly", () => {
  for (const frame of FRAMES) {
    const fields = shapeOf(frame).slots.map(({ name, field }) => [
      name,
      isArray(field) ? hex(frame.fields[name]) : frame.fields[name],
    ]);
    expect(toHex(encode({ ...frame, fields: Object.fromEntries(fields) }))).toBe(frame.hex);
  }
});

test("reads back any message that it writes", () => {
  const property = fc.property(
    anyMessage(({ name }) => name !== "wf121_boot"),
    (message) => {
      expect(piecesOf(senderOf(message), encode(message)).map((piece) => piece.message)).toEqual([message]);
    },
  );
  fc.assert(property, { numRuns: 1000 });
});

test("takes endpoint_status with and without the flags of SDK 1.2", () => {
  for (const frame of ["88080502031000000001ff01", "88090502031000000001ff0107"]) {
    const [{ message }] = piecesOf("module", hex(frame));
    expect(message.fields.flags).toBe(frame.length > 24 ? 7 : undefined);
    expect(toHex(encode(message))).toBe(frame);
  }
});

test.each([
  ["endpoint_close", { endpoint: 256 }, "endpoint must be a whole number from 0 to 255"],
  ["endpoint_close", { endpoint: -1 }, "endpoint must be a whole number"],
  ["endpoint_close", { endpoint: 1.5 }, "endpoint must be a whole number"],
  ["endpoint_close", {}, "endpoint must be a whole number"],
  ["util_itoa", { value: 2 ** 31 }, "value must be a whole number from -2147483648 to 2147483647"],
  ["sme_connect_ssid", { ssid: new Uint8Array(256) }, "ssid must be at most 255 bytes"],
  ["sdhc_fwrite", { fhandle: 0, fdata: new Uint8Array(2045) }, "fdata must be at most 2044 bytes"],
  ["sme_connect_bssid", { bssid: "00:11:22" }, "bssid must be a MAC address"],
  ["tcpip_multicast_join", { address: "224.0.0.256" }, "address must be an IPv4 address"],
])("refuses a bad value in %s by field name", (name, fields, words) => {
  expect(() => encode(command(name, fields))).toThrow(words);
});
