import { despiteSilence } from "../../device/certificates/attempts.ts";
import type { Device } from "../../device/device.ts";
import { readAdc } from "../../device/hardware/adc.ts";
import { configurePin, drivePin } from "../../device/hardware/gpio.ts";
import { probeI2c } from "../../device/hardware/i2c.ts";
import type { Pin } from "../../device/hardware/pins.ts";
import { join } from "../../device/wifi/join.ts";
import { leave } from "../../device/wifi/leave.ts";
import { restartRadioAs, turnRadioOn } from "../../device/wifi/radio.ts";
import { scan } from "../../device/wifi/scan.ts";
import { now } from "../../link/time.ts";
import { readUint, sameBytes } from "../../protocol/bytes.ts";
import { GPIO_MODE, OPERATING_MODE, PS_KEY } from "../../protocol/enums.ts";
import { isFailure } from "../../protocol/failure.ts";
import type { UnitTest } from "../profile/plan.ts";
import type { Test } from "../profile/schema.ts";
import { type Measure, UnitFault } from "./steps.ts";
import { readKey } from "./unit.ts";

const JOIN_SECONDS = 30;

function pinOf(name: string): Pin {
  return { port: name.toUpperCase().charCodeAt(1) - 65, pin: Number(name.slice(2)) };
}

async function readLevel(
  device: Device,
  { pin, pull, drive }: Test & { test: "gpio" },
  signal: AbortSignal,
): Promise<string> {
  const input = { mode: GPIO_MODE.input, output: 0 };
  const pulled = { mode: GPIO_MODE.input_pull, output: Number(pull === "up") };
  if (drive) await drivePin(device, { ...pinOf(drive.pin), level: Number(drive.level === "high") }, { signal });
  const level = await configurePin(device, { ...pinOf(pin), ...(pull ? pulled : input) }, { signal });
  // A later test may drive the other end of the same wire.
  if (drive) await configurePin(device, { ...pinOf(drive.pin), ...input }, { signal });
  return level ? "high" : "low";
}

export function isClientMode(stored: Uint8Array | undefined): boolean {
  return stored === undefined || readUint(stored) === OPERATING_MODE.client;
}

/** Setting the mode stores it, so that is done only if the unit's own keys or script have made it something else. */
async function asIdleClient(device: Device, signal: AbortSignal): Promise<void> {
  const isClient =
    isClientMode(await readKey(device, PS_KEY.module_service, signal)) && !device.state.radio.accessPoint;
  if (!isClient) return restartRadioAs(device, OPERATING_MODE.client, signal);
  await turnRadioOn(device, undefined, { signal });
  await leave(device, undefined, { signal });
}

async function measured(
  device: Device,
  { step, ssid, password }: UnitTest,
  measure: Measure,
  signal: AbortSignal,
): Promise<void> {
  const job = { signal };
  switch (step.test) {
    case "network": {
      await asIdleClient(device, signal);
      const heard = (await scan(device, { ssid }, job)).find((network) => ssid && sameBytes(network.ssid, ssid));
      return measure("signal", heard?.rssi ?? null, { min: step.minRssi }, "dBm");
    }
    case "join": {
      await asIdleClient(device, signal);
      const [start, max] = [now(), step.maxSeconds ?? JOIN_SECONDS];
      const joined = await join(device, { ssid, password, withinMs: max * 1000 }, job);
      measure("time", Math.round(now() - start) / 1000, { max }, "s");
      return measure("access point", joined.bssid ?? null);
    }
    case "gpio":
      return measure("level", await readLevel(device, step, signal), { equals: step.level });
    case "adc":
      return measure("sample", await readAdc(device, step.input, job), { min: step.min, max: step.max });
    case "i2c": {
      const present = await probeI2c(device, { channel: step.channel ?? 0, address: step.address }, job);
      return measure("device", present ? "present" : null, { equals: "present" });
    }
  }
}

export async function runTest(device: Device, test: UnitTest, measure: Measure, signal: AbortSignal): Promise<void> {
  try {
    await despiteSilence(() => measured(device, test, measure, signal));
  } catch (error) {
    // The module answered, and did not do what the test asks of it.
    throw isFailure(error, "refused", "failed") ? new UnitFault(error.message, error.advice, error.code) : error;
  }
}
