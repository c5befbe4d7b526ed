import fc from "fast-check";
import { strFromU8, unzipSync, zipSync } from "fflate";
import { expect, test, vi } from "vitest";
import { trafficOf } from "../../../test-support/any-traffic.ts";
import { readAll } from "../../../test-support/captures.ts";
import { senderOf } from "../../../test-support/frames.ts";
import { concat, toHex } from "../../protocol/bytes.ts";
import { encode } from "../../protocol/codec.ts";
import { command, event } from "../../protocol/messages.ts";
import { SHAPES } from "../../protocol/shape.ts";
import { utf8 } from "../../protocol/text.ts";
import { makeBundle } from "./bundle.ts";

const CARRIERS = SHAPES.filter(({ array }) => array?.field.secret);
const END_OF_DUMP = event("flash_ps_key", { key: 65_535, value: new Uint8Array() });
const filesOf = (items, payloads = false) =>
  unzipSync(makeBundle(trafficOf(items), { payloads, simulated: false }).zip);

function carrying({ kind, name, slots, array }, secret, key) {
  return {
    kind,
    name,
    fields: Object.fromEntries(
      slots.map((slot) => [slot.name, slot === array ? secret : slot.name === "key" ? key : 0]),
    ),
  };
}

/** Each way in which a frame with a secret can reach a capture. */
const FATES = {
  whole: (message) => [message],
  "cut off": (message) => [{ from: senderOf(message), bytes: encode(message).subarray(0, -1) }],
  "with a damaged header": (message) => [{ from: senderOf(message), bytes: encode(message).subarray(3) }],
  "echoed back": (message) => [message, { from: "module", bytes: encode(message) }],
  "inside a frame that was cut short": (message) => [
    event("sme_scan_result", {
      bssid: "02:00:00:00:00:01",
      channel: 1,
      rssi: -50,
      snr: 0,
      secure: 0,
      ssid: encode(message),
    }),
  ],
  "printed by a script beforehand": (message, secret) => [
    event("endpoint_data", { endpoint: 1, data: concat([utf8("pw="), secret]) }),
    message,
  ],
  "copied as hex and Base64": (message, secret) => [
    message,
    ...[toHex(secret), Buffer.from([0, ...secret]).toString("base64")].map((text) =>
      event("flash_ps_key", { key: 0x8000, value: utf8(text) }),
    ),
  ],
};

function spellings(secret) {
  const part = Buffer.from(secret.subarray(0, 11));
  const base64 = [0, 1, 2].map((skip) => part.subarray(skip, skip + 9).toString("base64"));
  return [
    part.toString("latin1"),
    toHex(part),
    toHex(part, " "),
    toHex(part).toUpperCase(),
    toHex(utf8(toHex(part))),
    ...base64,
  ];
}

test("holds no secret, as text, hex or Base64, from any field that can carry one, whatever became of its frame", () => {
  const anySecret = fc
    .oneof(fc.stringMatching(/^[A-Za-z0-9]{6,30}$/).map(utf8), fc.uint8Array({ minLength: 6, maxLength: 30 }))
    .map((rest) => concat([utf8("Zq7#Xk"), rest]));
  const property = fc.property(anySecret, fc.constantFrom(22, 26), fc.boolean(), (secret, key, payloads) => {
    for (const shape of CARRIERS) {
      for (const [fate, suffer] of Object.entries(FATES)) {
        const files = filesOf([...suffer(carrying(shape, secret, key), secret), END_OF_DUMP], payloads);
        const all = Buffer.from(concat(Object.values(files))).toString("latin1");
        expect([shape.name, fate, spellings(secret).filter((spelling) => all.includes(spelling))]).toEqual([
          shape.name,
          fate,
          [],
        ]);
      }
    }
  });
  expect(CARRIERS).toHaveLength(9);
  fc.assert(property, { numRuns: 20 });
});

test("leaves the application's data out unless it is included, and a visitor's credentials always", () => {
  const items = [
    command("endpoint_send", { endpoint: 4, data: utf8("telemetry") }),
    event("flash_ps_key", { key: 0x8000, value: utf8("telemetry") }),
    END_OF_DUMP,
    event("https_api_request_header", { request: 1, data: utf8("Cookie: s3cr3t") }),
  ];
  const textOf = (payloads) => strFromU8(concat(Object.values(filesOf(items, payloads))), true);
  expect(textOf(false)).not.toMatch(/telemetry|74 ?65 ?6c ?65|s3cr3t/);
  expect(textOf(true)).toContain("telemetry");
  expect(textOf(true)).not.toContain("s3cr3t");
});

test("has the MAC in its state, and a stranger's markup as text in its report", () => {
  const ssid = utf8("<script>alert(1)</script>");
  const files = filesOf([
    event("config_mac_address", { hw_interface: 0, mac: "00:0b:57:ff:ff:ff" }),
    event("sme_scan_result", { bssid: "02:00:00:00:00:01", channel: 1, rssi: -50, snr: 0, secure: 0, ssid }),
  ]);
  expect(JSON.parse(strFromU8(files["state.json"])).mac).toBe("00:0b:57:ff:ff:ff");
  expect(strFromU8(files["report.html"])).toMatch(/<h1>The MAC address has been erased.*&#60;script&#62;/s);
  expect(strFromU8(files["report.html"])).not.toContain("<script");
});

test("opens again, also when zipped anew in a folder, and up to the cut when cut off", async () => {
  const items = Array.from({ length: 3000 }, (_, timestamp) =>
    event("hardware_interrupt", { interrupts: 1, timestamp }),
  );
  const files = filesOf(items);
  const rezipped = zipSync({ "__MACOSX/._capture.pcapng": utf8("x"), support: files });
  expect(await readAll([rezipped])).toEqual(trafficOf(items));
  const onCutOff = vi.fn();
  expect((await readAll([rezipped.subarray(0, rezipped.length >> 1)], { onCutOff })).length).toBeGreaterThan(100);
  expect(onCutOff).toHaveBeenCalled();
});

test.each([
  ["no .pcapng", { "notes.txt": utf8("hello") }],
  ["newer WGM Console", { "manifest.json": utf8('{ "version": 2 }') }],
])("refuses a ZIP file by name: %s", async (words, files) => {
  await expect(readAll([zipSync(files)])).rejects.toThrow(words);
});
