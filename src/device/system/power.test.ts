import { expect, test, vi } from "vitest";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { command } from "../../protocol/messages.ts";
import { ACTIONS } from "../../simulator/actions/all.ts";
import { refresh } from "../connection/refresh.ts";
import { sayHello } from "./hello.ts";
import { keepAwake, limitPowerSaving } from "./power.ts";

onFakeClock();

test("a sleeping module answers only for two seconds after a wake-up", async () => {
  const { device, simulator } = await connected();
  await finish(limitPowerSaving(device, 3));
  expect((await failureOf(sayHello(device))).kind).toBe("silent");
  ACTIONS.wakeModule(simulator);
  await finish(sayHello(device));
  await vi.advanceTimersByTimeAsync(2000);
  expect((await failureOf(keepAwake(device))).advice).toContain("wake-up pin");
});

test("catches the moment in which the module is woken, and keeps it awake", async () => {
  const { device, simulator } = await connected();
  await finish(limitPowerSaving(device, 4));
  setTimeout(() => ACTIONS.wakeModule(simulator), 7000);
  await finish(keepAwake(device));
  await vi.advanceTimersByTimeAsync(5000);
  await finish(sayHello(device));
  expect(device.state.identity.powerState).toBe(0);
});

const OTHER_WORK = {
  "nothing else": () => {},
  "the reads that follow a restart": (device) => refresh(device).catch(() => {}),
  "a panel that polls": (device) => setInterval(() => sayHello(device).catch(() => {}), 1000),
  "slow commands in the queue": (device) =>
    setTimeout(() => {
      for (const key of [0x8000, 0x8001]) device.send(command("flash_ps_erase", { key })).catch(() => {});
    }, 100),
  "an earlier try that was cancelled": (device) => {
    const controller = new AbortController();
    setTimeout(() => keepAwake(device, undefined, { signal: controller.signal }).catch(() => {}), 100);
    setTimeout(() => controller.abort(), 110);
  },
};

test.each(Object.keys(OTHER_WORK))(
  "catches a wake-up at any moment after it has asked for one, beside %s",
  async (work) => {
    // Steps that are out of time with the tries, and shorter than the 180 ms by which a deadline outlasts a wake-up.
    for (let pinAfterMs = 0; pinAfterMs < 5000; pinAfterMs += 130) {
      const { device, simulator } = await connected();
      OTHER_WORK[work](device);
      await finish(limitPowerSaving(device, 3));
      await vi.advanceTimersByTimeAsync(120);
      const progress = vi.fn(() => setTimeout(() => ACTIONS.wakeModule(simulator), pinAfterMs));
      await finish(keepAwake(device, undefined, { progress }));
      expect(progress.mock.calls).toEqual([["ready"]]);
      await vi.advanceTimersByTimeAsync(3000);
      expect([device.state.hardware.powerLimit, simulator.uart.asleep]).toEqual([0, false]);
      vi.clearAllTimers();
    }
  },
);

test("refuses other commands while it waits, and lets them through once it is cancelled", async () => {
  const { device, simulator } = await connected();
  await finish(limitPowerSaving(device, 3));
  const controller = new AbortController();
  const waiting = keepAwake(device, undefined, { signal: controller.signal });
  expect((await failureOf(sayHello(device))).message).toContain("during the wait for its wake-up");
  controller.abort();
  expect((await failureOf(waiting)).kind).toBe("cancelled");
  ACTIONS.wakeModule(simulator);
  await finish(sayHello(device));
});
