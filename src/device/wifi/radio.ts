import { isFailure } from "../../protocol/failure.ts";
import { RESULT } from "../../protocol/results.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import type { Outcome } from "../watch.ts";
import { isJoinedOrJoining } from "./connection-state.ts";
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

/** Whether an access point cannot be ruled out. The stored mode is no proof: it can change while the radio is on. */
function mayServeAccessPoint({ state }: Device): boolean {
  return state.radio.accessPoint ?? !isJoinedOrJoining(state.connection);
}

/** Only these refusals show that no access point runs. */
const NO_ACCESS_POINT = [RESULT.wrong_state, RESULT.wrong_operating_mode];

async function stopAnyAccessPoint(device: Device, signal?: AbortSignal): Promise<void> {
  const expected = servesAccessPoint(device.state);
  const lead = "The access point did not stop, so the radio was left on.";
  try {
    await device.run(
      "sme_stop_ap_mode",
      {},
      { until: "sme_ap_mode_stopped", withinMs: expected ? STOP_MS : undefined, signal, lead },
    );
  } catch (error) {
    if (!isFailure(error, "refused", "failed", "silent")) throw error;
    if (expected && !NO_ACCESS_POINT.includes(error.code ?? 0)) throw error;
  }
}

export async function turnRadioOff(device: Device, _input: undefined, { signal }: Job = {}): Promise<void> {
  if (device.state.radio.power === "off") return;
  if (device.state.radio.power === "starting") await turnRadioOn(device, undefined, { signal });
  // The firmware hangs if the radio goes off under a running access point.
  if (mayServeAccessPoint(device)) await stopAnyAccessPoint(device, signal);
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
