import { X509Certificate } from "node:crypto";
import { expect, test } from "vitest";
import { exampleText } from "../../../test-support/station.ts";
import { toHex } from "../../protocol/bytes.ts";
import { issuerAndNumberOf } from "./details.ts";

const { raw, serialNumber } = new X509Certificate(exampleText("certs/SN0001.pem"));
const read = (bytes) => issuerAndNumberOf(Buffer.from(bytes).toString("base64"));

test("reads a certificate's number also if its outer element has no length", () => {
  const parts = read(raw);
  expect(BigInt(`0x${toHex(parts.number.subarray(2))}`)).toBe(BigInt(`0x${serialNumber}`));
  expect(read([0x30, 0x80, ...raw.subarray(4), 0, 0])).toEqual(parts);
});

test("gives nothing for a certificate that is cut short anywhere", () => {
  for (let length = 0; length < raw.length; length++) expect(read(raw.subarray(0, length))).toBeUndefined();
});
