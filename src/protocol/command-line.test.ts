import fc from "fast-check";
import { expect, test } from "vitest";
import { anyMessage } from "../../test-support/frames.ts";
import { toHex } from "./bytes.ts";
import { encode } from "./codec.ts";
import { paramsOf, parseCommand, splitWords, withoutSecrets } from "./command-line.ts";
import { complete } from "./completion.ts";
import { Failure } from "./failure.ts";
import { COMMAND_NAMES } from "./messages.ts";

const parse = (line) => parseCommand(splitWords(line));
const labels = (line) => complete(line).map(({ label }) => label);

test("can spell any command", () => {
  const property = fc.property(
    anyMessage(({ kind }) => kind === "command"),
    (command) => {
      const words = Object.entries(command.fields).map(
        ([name, value]) => `${name}=${value instanceof Uint8Array ? `hex:${toHex(value)}` : value}`,
      );
      expect(parse([command.name, ...words].join(" "))).toEqual(command);
    },
  );
  fc.assert(property, { numRuns: 500 });
});

test("meets any line with a command or a clear refusal", () => {
  const property = fc.property(fc.constantFrom(...COMMAND_NAMES), fc.string(), (name, rest) => {
    const line = `${name} ${paramsOf(name)[0]?.name ?? ""}=${rest}`;
    complete(line);
    try {
      expect(parse(line).name).toBe(name);
    } catch (error) {
      expect(error).toBeInstanceOf(Failure);
    }
  });
  fc.assert(property, { numRuns: 500 });
});

test.each([
  ['sme_connect_ssid ssid="A b"', "0804030703412062"],
  ["wifi_cmd_sme_start_scan", "080203030000"],
  ["SME_SET_OPERATING_MODE Mode=Access_Point", "0801030a02"],
  ["flash_ps_save key=0x8000 value='0x01, 0x2 ff'", "080607030080030102ff"],
  ["flash_ps_save key=client_ssid value=text:hi", "080507031900026869"],
  ["sme_connect_bssid bssid=02-1A-11-00-00-01", "08060306021a11000001"],
  ["util_itoa value=-0x10", "08040d01f0ffffff"],
])("reads %s", (line, frame) => {
  expect(toHex(encode(parse(line)))).toBe(frame);
});

test.each([
  ["sme_wifi_onn", "There is no command"],
  ["constructor", "There is no command"],
  ["endpoint_close", "endpoint is missing"],
  ["endpoint_close endpoint=", "endpoint takes 0 to 30"],
  ["endpoint_close endpoint=300", "endpoint must be a whole number from 0 to 255"],
  ["endpoint_close endpoint=1 endpoint=2", "endpoint is given twice"],
  ["endpoint_close index=1", "there is no field index"],
  ["endpoint_send endpoint=1 data=hello", "data takes hex or text:"],
  ['sme_connect_ssid ssid="open', "quotation mark"],
])("refuses %s", (line, words) => {
  expect(() => parse(line)).toThrow(words);
});

test("does not repeat a misplaced password in its error", () => {
  expect(() => parse("sme_set_password hunter22")).toThrow(/^(?!.*hunter22).*argument 1/);
});

test("leaves secrets out of a line for the history, and all else in", () => {
  expect(withoutSecrets('sme_set_eap_type_password Password="a b" type=peap')).toBe(
    "sme_set_eap_type_password type=peap",
  );
  expect(withoutSecrets("flash_ps_save key=26 value=text:hunter22")).toBe("flash_ps_save key=26");
  const line = `flash_ps_save key=25 value="text:it's "'"x"'`;
  expect(parse(withoutSecrets(line))).toEqual(parse(line));
});

test("completes every command, and each of its fields", () => {
  for (const name of COMMAND_NAMES) {
    expect(labels(name.slice(0, -1))).toContain(name);
    expect(labels(`${name} `)).toEqual(paramsOf(name).map((slot) => `${slot.name}=`));
  }
});

test("completes named values, and offers no field twice", () => {
  expect(complete("hardware_configure_gpio port=b mode=push")[0].line).toBe(
    "hardware_configure_gpio port=b mode=push_pull ",
  );
  expect(labels('sme_start_ap_mode ssid="a channel=1" ')).toEqual(["channel=", "security="]);
});
