import { expect, test } from "vitest";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { reset } from "./reset.ts";

onFakeClock();

test("learns the firmware version, although two resets are ignored", async () => {
  const { device } = await connected({ faults: ["ignore-reset,times=2"] });
  await finish(reset(device));
  expect(device.state.identity.firmware.version).toBe("1.2 build 100");
});

test("says so after three ignored resets", async () => {
  const { device, sent } = await connected({ faults: ["ignore-reset,times=9"] });
  expect((await failureOf(reset(device))).message).toContain("ignored 3 reset commands");
  expect(sent()).toHaveLength(3);
});

test("reopens a USB port that disappears with the reset, and carries on", async () => {
  const { device } = await connected({ faults: ["usb-reenumerates"] });
  await finish(reset(device));
  expect(device.link.isOpen).toBe(true);
  expect(device.state.ip.dhcp).toBe(true);
});
