import { expect, test, vi } from "vitest";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { ACTIONS } from "../../simulator/actions/all.ts";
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
