import { expect, test } from "vitest";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { DEFAULT_MAC } from "../../simulator/simulator.ts";
import { readMac } from "../connection/refresh.ts";
import { scan } from "../wifi/scan.ts";
import { setTemporaryMac, storeMac } from "./mac.ts";
import { reset } from "./reset.ts";

onFakeClock();

test("a temporary MAC holds from the radio's start until a reset", async () => {
  const { device } = await connected();
  await finish(setTemporaryMac(device, "02-00-00-00-00-01"));
  expect(await finish(readMac(device))).toBe(DEFAULT_MAC);
  await finish(scan(device, {}));
  expect(await finish(readMac(device))).toBe("02:00:00:00:00:01");
  await finish(reset(device));
  expect(device.state.identity.mac).toBe(DEFAULT_MAC);
});

test("a module on USB that comes back with its newly stored MAC is not taken for another", async () => {
  const { device } = await connected({ faults: ["usb-reenumerates"] });
  await finish(storeMac(device, "020000000002"));
  await finish(reset(device));
  expect(device.state.identity.mac).toBe("02:00:00:00:00:02");
});

test.each(["01:00:5e:00:00:01", "00:00:00:00:00:00"])("refuses to store %s", async (mac) => {
  const { device, sent } = await connected();
  expect((await failureOf(storeMac(device, mac))).kind).toBe("input");
  expect(sent()).toEqual([]);
});
