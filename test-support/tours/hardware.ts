import { setAlarm, setClock } from "../../src/device/hardware/clock.ts";
import { clockTime } from "../../src/device/hardware/clock-time.ts";
import { configurePin, setInterrupt } from "../../src/device/hardware/gpio.ts";
import { setSoftTimer } from "../../src/device/hardware/timers.ts";
import { readUart } from "../../src/device/hardware/uart.ts";
import { sayHello } from "../../src/device/system/hello.ts";
import { limitPowerSaving } from "../../src/device/system/power.ts";
import { reset } from "../../src/device/system/reset.ts";
import { pause } from "../../src/link/time.ts";
import { ACTIONS } from "../../src/simulator/actions/all.ts";
import { failureOf, finish } from "../rig.ts";

/** Draws every event of the classes hardware, config and system. */
export async function tour({ device, simulator, fault }) {
  const button = { port: 0, pin: 3 };
  await finish(configurePin(device, { ...button, mode: 2, output: 1 }));
  await finish(setInterrupt(device, { ...button, trigger: 2 }));
  ACTIONS.pressButton(simulator, button);
  await finish(setSoftTimer(device, { handle: 1, ms: 100, once: true }));
  await finish(setClock(device, clockTime("2031-05-17 09:30:00", "Time")));
  await finish(setAlarm(device, clockTime("2031-05-17 09:30:01", "Alarm")));
  await finish(pause(1100));
  await finish(readUart(device, 0));
  await finish(limitPowerSaving(device, 1));
  fault("crash");
  await failureOf(sayHello(device));
  await finish(reset(device));
}
