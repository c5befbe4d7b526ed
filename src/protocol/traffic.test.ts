import fc from "fast-check";
import { expect, test } from "vitest";
import { anyMessage, hex, piecesOf, senderOf } from "../../test-support/frames.ts";
import { concat, toHex } from "./bytes.ts";
import { encode } from "./codec.ts";
import { summarize } from "./describe.ts";
import { command, event } from "./messages.ts";
import { toRow } from "./row.ts";
import { SHAPES } from "./shape.ts";
import { printable, utf8 } from "./text.ts";
import { Conversation, latencyOf } from "./traffic.ts";

const SECRET = utf8("open-sesame");
const response = (name, fields) => ({ kind: "response", name, fields });

function talk(...messages) {
  const conversation = new Conversation();
  return messages.map((message, index) =>
    conversation.add(senderOf(message), { bytes: encode(message), message }, 10 * index),
  );
}

function leaks(traffic, showSecrets = false) {
  const shown = JSON.stringify(toRow(traffic, showSecrets)) + summarize(traffic, showSecrets);
  return shown.includes("sesame") || shown.includes(toHex(utf8("sesame")));
}

test("pairs a response with its command across events and other responses", () => {
  const traffic = talk(
    command("sme_wifi_on", {}),
    event("hardware_rtc_alarm", {}),
    response("i2c_stop", { result: 0 }),
    response("sme_wifi_on", { result: 0 }),
  );
  expect(traffic.map(latencyOf)).toEqual([undefined, undefined, undefined, 30]);
});

test("does not pair a script's response for another endpoint", () => {
  const traffic = talk(
    command("endpoint_send", { endpoint: 4, data: SECRET }),
    response("endpoint_send", { result: 0, endpoint: 1 }),
    response("endpoint_send", { result: 0, endpoint: 4 }),
  );
  expect(traffic.map(({ answers }) => answers?.seq)).toEqual([undefined, undefined, 1]);
});

test("masks every field that is a password, a key or a stored password", () => {
  const carriers = SHAPES.filter(
    ({ name, array }) =>
      array && (array.name === "password" || name === "x509_add_private_key_data" || name.startsWith("flash_ps")),
  );
  expect(carriers).toHaveLength(9);
  for (const { kind, name, slots, array } of carriers) {
    const fields = Object.fromEntries(
      slots.map((slot) => [slot.name, slot === array ? SECRET : slot.name === "key" ? 26 : 0]),
    );
    const [traffic] = talk({ kind, name, fields });
    expect([name, leaks(traffic), leaks(traffic, true)]).toEqual([name, false, true]);
  }
});

test("masks a web visitor's credentials, and no other header", () => {
  const header = (text) => leaks(talk(event("https_api_request_header", { request: 1, data: utf8(text) }))[0]);
  expect(["Host: a\r\nCookie: sesame", "authorization: sesame", "Host: sesame"].map(header)).toEqual([
    false,
    false,
    true,
  ]);
});

test("shows a loaded value only if its key is known to be harmless", () => {
  const loaded = response("flash_ps_load", { result: 0, value: SECRET });
  expect([22, 26, 25].map((key) => leaks(talk(command("flash_ps_load", { key }), loaded)[1]))).toEqual([
    false,
    false,
    true,
  ]);
});

test("masks a password in junk: cut off, echoed, or released in two parts", () => {
  const frame = encode(command("sme_set_password", { password: concat([SECRET, SECRET]) }));
  const property = fc.property(fc.nat(frame.length - 1), fc.constantFrom("host", "module"), (cut, from) => {
    const conversation = new Conversation();
    const pieces = [frame.subarray(0, cut), frame.subarray(cut, -1)].flatMap((part) => piecesOf(from, part));
    expect(pieces.map((piece) => conversation.add(from, piece, 0)).some((traffic) => leaks(traffic))).toBe(false);
  });
  fc.assert(property);
});

test("lets no control character of any message reach a terminal", () => {
  fc.assert(fc.property(anyMessage(), (message) => !/\p{Cc}/u.test(summarize(talk(message)[0], true))));
});

test.each([
  [utf8("Café ☕"), "Café ☕"],
  [utf8("a\x1b[2J\u009b\n"), "a\\x1b[2J\\x9b\\n"],
  [utf8("\u202egpj.exe"), "\\u{202e}gpj.exe"],
  [hex("41ff00"), "A\\xff\\x00"],
])("prints a stranger's bytes harmlessly: %#", (bytes, text) => {
  expect(printable(bytes)).toBe(text);
});
