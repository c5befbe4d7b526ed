import { expect, test, vi } from "vitest";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { RESULT } from "../../protocol/results.ts";
import { readClock, setAlarm, setClock, stopClock } from "./clock.ts";
import { clockTime } from "./clock-time.ts";

onFakeClock();

const at = (text) => clockTime(text, "Time");

test("takes the host's time, runs into a leap day, and rings", async () => {
  const { device } = await connected();
  vi.setSystemTime(new Date(2032, 1, 28, 23, 59, 58));
  await finish(setClock(device, undefined));
  expect((await failureOf(setAlarm(device, at("2032-02-28 23:00")))).message).toContain("never ring");
  await finish(setAlarm(device, at(" 2032/2/29 0:00 ")));
  expect(device.state.hardware.alarm.rang).toBe(false);
  await vi.advanceTimersByTimeAsync(2000);
  expect(device.state.hardware.alarm.rang).toBe(true);
  expect(await finish(readClock(device))).toMatchObject({ month: 2, day: 29, weekday: 0, hour: 0 });
  await finish(stopClock(device));
  expect((await failureOf(readClock(device))).advice).toBe("Set its time first.");
});

test.each(["2031-02-29 10:00", "2031-13-01 10:00", "2031-01-01 24:00", "1999-01-01 10:00", "noon"])(
  "refuses %s",
  (text) => {
    expect(() => at(text)).toThrow(/^Time must be/);
  },
);

test("the simulator refuses a time before the clock is enabled, and an impossible date", async () => {
  const { device } = await connected();
  const set = (day) => failureOf(device.call("hardware_rtc_set_time", { ...at("2031-04-01 10:00"), day }));
  expect((await set(1)).code).toBe(RESULT.wrong_state);
  await finish(device.call("hardware_rtc_init", { enable: 1 }));
  expect((await set(31)).code).toBe(RESULT.invalid_param);
});
