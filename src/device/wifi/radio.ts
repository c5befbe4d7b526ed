import { OPERATING_MODE } from "../../protocol/enums.ts";
import { isFailure } from "../../protocol/failure.ts";
import { RESULT } from "../../protocol/results.ts";
import { stopOwnNetwork } from "../access-point/stop.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import type { Outcome } from "../watch.ts";
import { servesAccessPoint } from "./status.ts";

/** The manual allows 10 s. */
const RADIO_ON_MS = 15_000;
const STOP_MS = 10_000;

export async function turnRadioOn(device: Device, _input: undefined, { signal }: Job = {}): Promise<void> {
  const { power } = device.state.radio;
  const outcome: Outcome = {
    until: "sme_wifi_is_on",
    failsOn: ["sme_wifi_is_off"],
    withinMs: RADIO_ON_MS,
    signal,
    lead: "The radio did not start.",
  };
  if (power === "starting") await device.waitFor(outcome);
  else if (power !== "on") await device.run("sme_wifi_on", {}, outcome);
}

export async function turnRadioOff(device: Device, _input: undefined, { signal }: Job = {}): Promise<void> {
  if (device.state.radio.power === "off") return;
  if (device.state.radio.power === "starting") await turnRadioOn(device, undefined, { signal });
  // The firmware hangs if the radio goes off under a running access point.
  if (device.state.radio.accessPoint !== false)
    await stopOwnNetwork(device, "The access point did not stop, so the radio was left on.", signal);
  await device.run(
    "sme_wifi_off",
    {},
    { until: "sme_wifi_is_off", withinMs: STOP_MS, signal, lead: "The radio did not stop." },
  );
}

/** An operating mode takes effect only when the radio starts. */
export async function restartRadioAs(device: Device, mode: number, signal?: AbortSignal): Promise<void> {
  await turnRadioOff(device, undefined, { signal });
  await device.call("sme_set_operating_mode", { mode }, { signal, lead: "The operating mode could not be set." });
  await turnRadioOn(device, undefined, { signal });
}

/** Does work that needs the radio on as a client. No message tells which mode a running radio is in, until it refuses. */
export async function asClient<Output>(
  device: Device,
  signal: AbortSignal | undefined,
  work: () => Promise<Output>,
): Promise<Output> {
  if (device.state.radio.power === "on" && !servesAccessPoint(device.state)) {
    try {
      return await work();
    } catch (error) {
      if (!isFailure(error, "refused") || error.code !== RESULT.wrong_operating_mode) throw error;
    }
  }
  await restartRadioAs(device, OPERATING_MODE.client, signal);
  return work();
}
