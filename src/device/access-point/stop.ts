import { OPERATING_MODE } from "../../protocol/enums.ts";
import { isFailure } from "../../protocol/failure.ts";
import { RESULT } from "../../protocol/results.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { isJoinedOrJoining } from "../wifi/connection-state.ts";
import { servesAccessPoint, servesGroup, storedMode } from "../wifi/status.ts";

const STOP_MS = 10_000;
const ACCESS_POINT = ["sme_stop_ap_mode", "sme_ap_mode_stopped"] as const;
const GROUP = ["sme_stop_p2p_group", "sme_p2p_group_stopped"] as const;
/** Only these refusals show that there is nothing to stop. */
const NOT_RUNNING = [RESULT.wrong_state, RESULT.wrong_operating_mode];

/**
 * Stops the module's own network, unless one can be ruled out, and says whether there was one. The stored mode is no
 * proof of its kind, or of its absence: that can change while the radio is on.
 */
export async function stopOwnNetwork(device: Device, lead: string, signal?: AbortSignal): Promise<boolean> {
  const { state } = device;
  if (state.radio.power === "off" || (!state.radio.accessPoint && isJoinedOrJoining(state.connection))) return false;
  const expected = servesAccessPoint(state);
  for (const [command, until] of servesGroup(state) ? [GROUP, ACCESS_POINT] : [ACCESS_POINT, GROUP]) {
    try {
      await device.run(command, {}, { until, withinMs: expected ? STOP_MS : undefined, signal, lead });
      return true;
    } catch (error) {
      if (!isFailure(error, "refused", "failed", "silent")) throw error;
      if (expected && !NOT_RUNNING.includes(error.code ?? 0)) throw error;
    }
  }
  return false;
}

/** Stops an access point or a Wi-Fi Direct group, whoever started it. Says whether there was one. */
export async function stopAccessPoint(device: Device, _input: undefined, { signal }: Job = {}): Promise<boolean> {
  const stopped = await stopOwnNetwork(device, "The access point did not stop.", signal);
  const mode = storedMode(device.state) ?? OPERATING_MODE.client;
  // The stored mode is all that the next connection has to go by, and it would take the access point for running.
  if (device.state.radio.power === "on" && mode !== OPERATING_MODE.client) {
    const lead = "The access point is off, but the operating mode could not be set back.";
    await device.call("sme_set_operating_mode", { mode: OPERATING_MODE.client }, { signal, lead });
  }
  return stopped;
}
