import { expect, test } from "vitest";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { RESULT } from "../../protocol/results.ts";
import { probeI2c, readI2c, scanI2c, writeI2c } from "./i2c.ts";

onFakeClock();

const EEPROM = { channel: 0, address: 0x50 };

test("finds the devices, while another caller writes and reads back", async () => {
  const { device } = await connected();
  const scan = scanI2c(device, 0);
  await finish(writeI2c(device, { ...EEPROM, data: Uint8Array.of(0x10, 1, 2) }));
  expect([...(await finish(readI2c(device, { ...EEPROM, first: Uint8Array.of(0x10), length: 3 })))]).toEqual([
    1, 2, 255,
  ]);
  expect(await finish(scan)).toEqual([0x48, 0x50]);
});

test.each(["refuse=i2c_start_write", "drop-response=i2c_start_write", "refuse=i2c_stop"])(
  "leaves the bus free after %s",
  async (fault) => {
    const { device } = await connected({ faults: [fault] });
    await finish(Promise.allSettled([writeI2c(device, { ...EEPROM, data: Uint8Array.of(0) })]));
    expect(await finish(probeI2c(device, EEPROM))).toBe(true);
  },
);

test("stops a transaction that is cancelled in flight", async () => {
  const { device, sent } = await connected();
  const job = new AbortController();
  setTimeout(() => job.abort(), 5);
  expect((await failureOf(scanI2c(device, 0, job))).kind).toBe("cancelled");
  expect(sent()).toEqual(["i2c_start_read", "i2c_stop"]);
});

test("does not take a bus that was left open for an absent device, and frees it", async () => {
  const { device } = await connected();
  await finish(device.call("i2c_start_write", { channel: 0, slave_address: 0x50, data: Uint8Array.of(0) }));
  expect((await failureOf(probeI2c(device, EEPROM))).code).toBe(RESULT.i2c_write_already_started);
  expect(await finish(probeI2c(device, EEPROM))).toBe(true);
});
