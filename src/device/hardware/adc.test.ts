import { expect, test, vi } from "vitest";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { ACTIONS } from "../../simulator/actions/all.ts";
import { sampleAdc } from "./adc.ts";

onFakeClock();

test("follows a moving input until it is stopped", async () => {
  const { device, simulator } = await connected();
  const stop = new AbortController();
  const sampling = sampleAdc(device, { input: 3, everyMs: 100 }, stop);
  await vi.advanceTimersByTimeAsync(250);
  ACTIONS.moveAnalogue(simulator, { input: 3, value: 3000 });
  await vi.advanceTimersByTimeAsync(200);
  stop.abort();
  await finish(sampling);
  expect(device.state.hardware.samples.map(({ value }) => Math.round(value / 100))).toEqual([0, 0, 0, 30, 30]);
});

test("ends with a restart between two samples, and keeps what it has", async () => {
  const { device, simulator } = await connected();
  setTimeout(() => simulator.reset(), 100);
  expect((await failureOf(sampleAdc(device, { input: 0, everyMs: 10_000 }))).kind).toBe("rebooted");
  expect(device.state.hardware.samples).toHaveLength(1);
});
