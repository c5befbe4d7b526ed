import { pause } from "../../link/time.ts";
import { ignoring } from "../../protocol/failure.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { scan } from "../wifi/scan.ts";

/** Scans again and again, until it is cancelled. The mirror gathers the results. */
export async function survey(device: Device, { pauseMs }: { pauseMs: number }, { signal }: Job = {}): Promise<void> {
  while (!signal?.aborted) {
    await scan(device, {}, { signal }).catch(ignoring("cancelled"));
    await pause(pauseMs, signal).catch(ignoring("cancelled"));
  }
}
