import { Failure, isFailure } from "../../protocol/failure.ts";
import { RESULT } from "../../protocol/results.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { type ClockTime, formatClockTime, localTime, requirePossible } from "./clock-time.ts";

export async function readClock(device: Device, _input: undefined, { signal }: Job = {}): Promise<ClockTime> {
  try {
    return await device.call("hardware_rtc_get_time", {}, { signal, lead: "The clock could not be read." });
  } catch (error) {
    if (!isFailure(error, "refused") || error.code !== RESULT.wrong_state) throw error;
    throw new Failure("refused", "The clock is not running.", "Set its time first.", error.code);
  }
}

/** Starts the clock, sets it, and reads it back. Without a time, it takes the host's local time. */
export async function setClock(device: Device, time: ClockTime | undefined, job: Job = {}): Promise<ClockTime> {
  const options = { signal: job.signal, lead: "The clock was not set." };
  if (time) requirePossible(time, "The time");
  await device.call("hardware_rtc_init", { enable: 1 }, options);
  await device.call("hardware_rtc_set_time", time ?? localTime(new Date()), options);
  return readClock(device, undefined, job);
}

/** This is also the only way to clear the alarm. */
export async function stopClock(device: Device, _input: undefined, { signal }: Job = {}): Promise<void> {
  await device.call("hardware_rtc_init", { enable: 0 }, { signal, lead: "The clock was not stopped." });
}

export async function setAlarm(device: Device, time: ClockTime, job: Job = {}): Promise<void> {
  const wanted = formatClockTime(requirePossible(time, "The alarm"));
  const present = formatClockTime(await readClock(device, undefined, job));
  if (wanted <= present) {
    throw new Failure("input", `The alarm would never ring: the clock says ${present}.`, "Choose a later time.");
  }
  await device.call("hardware_rtc_set_alarm", time, { signal: job.signal, lead: "The alarm was not set." });
}
