import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { compareFor, hertzOf, percentOf, periodFor } from "./pwm-plan.ts";

interface PwmChannel {
  index: number;
  channel: number;
}

interface Wave {
  hertz: number;
  percent: number;
}

/** Gives what is really achieved. The timer's other channels share its frequency, and keep their duty. */
export async function startPwm(
  device: Device,
  { index, channel, location, hertz, percent }: PwmChannel & Wave & { location: number },
  { signal }: Job = {},
): Promise<Wave> {
  const options = { signal, lead: "PWM was not started." };
  const period = periodFor(hertz);
  const compare = compareFor(period, percent);
  const old = device.state.hardware.pwm?.[index];
  const compares = new Map([[channel, compare]]);
  for (const [other, value] of Object.entries(old?.compare ?? {})) {
    if (old && Number(other) !== channel) compares.set(Number(other), compareFor(period, percentOf(old, value)));
  }
  const { prescale, top } = period;
  await device.call("hardware_timer_init", { index, location, prescale, top_value: top }, options);
  for (const [channel, compare_value] of compares) {
    await device.call("hardware_timer_initcc", { index, channel, mode: 1, compare_value }, options);
  }
  return { hertz: hertzOf(period), percent: percentOf(period, compare) };
}

export async function stopPwm(device: Device, which: PwmChannel, { signal }: Job = {}): Promise<void> {
  const lead = "PWM was not stopped.";
  await device.call("hardware_timer_initcc", { ...which, mode: 0, compare_value: 0 }, { signal, lead });
}

/** A time of 0 stops the timer. */
export async function setSoftTimer(
  device: Device,
  { handle, ms, once }: { handle: number; ms: number; once: boolean },
  { signal }: Job = {},
): Promise<void> {
  const lead = `Timer ${handle} was not set.`;
  await device.call("hardware_set_soft_timer", { handle, time: ms, single_shot: Number(once) }, { signal, lead });
}
