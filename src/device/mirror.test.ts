import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { anyMessage, piecesOf, senderOf } from "../../test-support/frames.ts";
import { connected, finish, onFakeClock, rig } from "../../test-support/rig.ts";
import { parseCommand, splitWords } from "../protocol/command-line.ts";
import { event } from "../protocol/messages.ts";
import { utf8 } from "../protocol/text.ts";
import { Conversation } from "../protocol/traffic.ts";
import { connect } from "./connection/connect.ts";
import { reduce, UNKNOWN } from "./mirror.ts";
import { report } from "./report.ts";
import { join } from "./wifi/join.ts";
import { scan } from "./wifi/scan.ts";

onFakeClock();

const LINES = [
  "sme_wifi_on",
  "sme_wifi_off",
  "sme_start_scan",
  "sme_stop_scan",
  "sme_connect_ssid ssid=Guest",
  "sme_connect_ssid ssid=Nowhere",
  "sme_disconnect",
  "system_sync",
  "system_reset dfu=0",
  "flash_ps_save key=0x8000 value=01",
  "flash_ps_save key=0x8000 value=02",
  "flash_ps_erase key=0x8000",
  "flash_ps_erase_all",
  "sme_set_operating_mode mode=1",
];
const send = (device, line) => finish(device.send(parseCommand(splitWords(line))).catch(() => {}));

test("agrees with the module after any commands, and a replay of the bytes agrees with it", async () => {
  const anySteps = fc.array(fc.tuple(fc.constantFrom(...LINES), fc.constantFrom(0, 500, 5000)), {
    maxLength: 14,
    size: "max",
  });
  const property = fc.asyncProperty(anySteps, async (steps) => {
    const { device, simulator, traffic } = rig();
    await finish(connect(device));
    for (const [line, ms] of steps) {
      await send(device, line);
      await vi.advanceTimersByTimeAsync(ms);
    }
    await vi.advanceTimersByTimeAsync(10_000);
    expect(device.state.connection.status).toBe(simulator.firmware.ip.isUp ? "connected" : "disconnected");
    expect(device.state.storedKeys.keys).toEqual(Object.fromEntries(simulator.flash.keys));
    expect(device.state.scan.scanning).toBe(false);
    const conversation = new Conversation();
    const replayed = traffic.map(({ from, bytes, at }) => conversation.add(from, piecesOf(from, bytes)[0], at));
    expect(replayed.reduce(reduce, UNKNOWN)).toEqual(device.state);
  });
  await fc.assert(property, { numRuns: 150 });
});

test("takes any messages in any order, and can always be reported", () => {
  const property = fc.property(fc.array(anyMessage(), { maxLength: 60, size: "max" }), (messages) => {
    const conversation = new Conversation();
    const traffic = messages.map((message) =>
      conversation.add(senderOf(message), { bytes: new Uint8Array(), message }),
    );
    const state = report(traffic.reduce(reduce, UNKNOWN));
    expect(Object.keys(JSON.parse(JSON.stringify(state)))).toEqual(Object.keys(report(UNKNOWN)));
  });
  fc.assert(property);
});

test("a reboot clears what lived in RAM, and keeps what is in flash", async () => {
  const { device, simulator } = await connected();
  await finish(scan(device, {}));
  await finish(join(device, { ssid: utf8("Guest") }));
  for (const store of [0, 1])
    simulator.emit(event("x509_certificate", { index: store, type: 0, store, fingerprint: new Uint8Array(16) }));
  simulator.emit(event("x509_certificates_listed", {}));
  simulator.reset();
  await vi.advanceTimersByTimeAsync(1000);
  expect(report(device.state)).toMatchObject({
    mac: "00:0b:57:1a:2b:3c",
    firmware: { version: "1.2 build 100" },
    wifi: { radio: "off", connection: "disconnected", address: null },
    ip: { address: null },
    networks: [],
    endpoints: null,
    psKeys: [{ name: "mac" }],
    certificates: [{ store: "flash" }],
  });
});

test("follows no command that was refused", async () => {
  const { device } = await connected({ faults: ["refuse=sme_wifi_on", "refuse=flash_ps_save"] });
  const before = device.state;
  await send(device, "sme_wifi_on");
  await send(device, "flash_ps_save key=0x8000 value=01");
  expect(device.state).toBe(before);
});

test("does not go on showing the old value of a key that the module changed", async () => {
  const { device, simulator } = await connected();
  await send(device, "flash_ps_save key=0x8000 value=01");
  simulator.firmware.store.save(0x8000, Uint8Array.of(2));
  await vi.advanceTimersByTimeAsync(100);
  expect(device.state.storedKeys.keys[0x8000]).toBeNull();
});
