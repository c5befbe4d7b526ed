import { NO_BYTES } from "../../protocol/bytes.ts";
import { Failure, isFailure } from "../../protocol/failure.ts";
import type { Event } from "../../protocol/messages.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import type { Outcome } from "../watch.ts";
import { checkChannels } from "./channels.ts";
import { isJoinedOrJoining } from "./connection-state.ts";
import { turnRadioOn } from "./radio.ts";
import type { Network } from "./scan-state.ts";
import { checkSsid } from "./ssid.ts";

const SCAN_MS = 20_000;
const LEAD = "The scan failed.";

export interface ScanRequest {
  /** Calls for this name, which makes a hidden network answer. */
  ssid?: Uint8Array;
  channels?: readonly number[];
}

function scanEnded(event: Event): boolean {
  if (event.name !== "sme_scanned") return false;
  if (event.fields.status === 0) return true;
  throw new Failure(
    "failed",
    `${LEAD} The module gave status ${event.fields.status}.`,
    "Switch the radio off and on, and scan again.",
  );
}

export async function stopScan(device: Device, signal?: AbortSignal): Promise<void> {
  if (!device.state.scan.scanning) return;
  try {
    await device.run("sme_stop_scan", {}, { until: "sme_scanned", signal, lead: "The scan could not be stopped." });
  } catch (error) {
    // It may have ended by itself meanwhile.
    if (!isFailure(error, "refused")) throw error;
  }
}

/** Starts the radio if need be, and gives the networks in range, strongest first. It never leaves a network to scan. */
export async function scan(
  device: Device,
  { ssid, channels }: ScanRequest,
  { signal, progress }: Job<"radio" | "scan"> = {},
): Promise<readonly Network[]> {
  if (ssid) checkSsid(ssid);
  if (channels) checkChannels(channels);
  if (isJoinedOrJoining(device.state.connection)) {
    throw new Failure(
      "failed",
      "The module cannot scan while it is connected to a network.",
      "Leave the network first.",
    );
  }
  if (device.state.radio.accessPoint) {
    throw new Failure("failed", "The module cannot scan while it is an access point.", "Stop the access point first.");
  }
  if (device.state.radio.power !== "on") progress?.("radio");
  await turnRadioOn(device, undefined, { signal });
  await stopScan(device, signal);
  progress?.("scan");
  const outcome: Outcome = { until: scanEnded, failsOn: ["sme_wifi_is_off"], withinMs: SCAN_MS, signal, lead: LEAD };
  try {
    if (ssid) await device.run("sme_start_ssid_scan", { ssid }, outcome);
    else
      await device.run(
        "sme_start_scan",
        { hw_interface: 0, chList: channels ? Uint8Array.from(channels) : NO_BYTES },
        outcome,
      );
  } catch (error) {
    if (isFailure(error, "cancelled")) await device.call("sme_stop_scan", {}).catch(() => {});
    throw error;
  }
  return device.state.scan.networks;
}
