import { GPIO_MODE, GPIO_TRIGGER } from "../../protocol/enums.ts";
import { Failure, isFailure } from "../../protocol/failure.ts";
import { RESULT } from "../../protocol/results.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { isOutput } from "./gpio-state.ts";
import { isDebugPin, type Pin, PORTS, pinName, portName } from "./pins.ts";

/** The pin's level, 0 or 1, in the mode that it has. */
export async function readPin(device: Device, at: Pin, { signal }: Job = {}): Promise<number> {
  const lead = `${pinName(at)} could not be read.`;
  const { data } = await device.call("hardware_read_gpio", { port: at.port, mask: 1 << at.pin }, { signal, lead });
  return (data >> at.pin) & 1;
}

export async function readPorts(device: Device, _input: undefined, { signal }: Job = {}): Promise<void> {
  for (const port of PORTS) {
    const lead = `Port ${portName(port)} could not be read.`;
    await device.call("hardware_read_gpio", { port, mask: 0xffff }, { signal, lead });
  }
}

/** Gives the level that the pin then has. */
export async function configurePin(
  device: Device,
  settings: Pin & { mode: number; output: number },
  job: Job = {},
): Promise<number> {
  const lead = `The mode of ${pinName(settings)} was not set.`;
  try {
    await device.call("hardware_configure_gpio", settings, { signal: job.signal, lead });
  } catch (error) {
    if (!(isFailure(error, "refused") && error.code === RESULT.wrong_state && isDebugPin(settings))) throw error;
    const advice = "Switch the debug interface off first. That needs SDK 1.2.";
    throw new Failure("refused", `${lead} It belongs to the debug interface.`, advice, error.code);
  }
  return readPin(device, settings, job);
}

/** Makes the pin an output unless it is known to be one, and gives the level that is read back. */
export async function drivePin(
  device: Device,
  { port, pin, level }: Pin & { level: number },
  job: Job = {},
): Promise<number> {
  const name = pinName({ port, pin });
  if (!isOutput(device.state.hardware.pins?.[name])) {
    return configurePin(device, { port, pin, mode: GPIO_MODE.push_pull, output: level }, job);
  }
  const options = { signal: job.signal, lead: `${name} was not written.` };
  await device.call("hardware_write_gpio", { port, mask: 1 << pin, data: level << pin }, options);
  return readPin(device, { port, pin }, job);
}

/** Takes the interrupt of this pin number from whichever port had it. */
export async function setInterrupt(
  device: Device,
  settings: Pin & { trigger: number },
  { signal }: Job = {},
): Promise<void> {
  const owner = device.state.hardware.triggers?.[settings.pin]?.port ?? settings.port;
  // Switching it off here would switch off the other port's.
  if (settings.trigger === GPIO_TRIGGER.disabled && owner !== settings.port) return;
  const lead = `The interrupt of ${pinName(settings)} was not set.`;
  await device.call("hardware_configure_gpio_interrupt", settings, { signal, lead });
}

export async function setDebugInterface(device: Device, active: boolean, { signal }: Job = {}): Promise<void> {
  const lead = "The debug interface was not switched.";
  await device.call("hardware_dbg_interface_set_active", { active: Number(active) }, { signal, lead });
}
