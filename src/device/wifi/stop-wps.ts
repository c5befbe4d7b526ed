import { ignoring } from "../../protocol/failure.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";

/** Ends a WPS session. A refusal means that it has ended by itself. */
export async function stopWps(device: Device, _input: undefined, { signal }: Job = {}): Promise<void> {
  await device
    .run("sme_stop_wps", {}, { until: "sme_wps_stopped", signal, lead: "WPS could not be stopped." })
    .catch(ignoring("refused"));
}
