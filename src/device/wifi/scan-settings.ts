import { Failure, ignoring, isFailure } from "../../protocol/failure.ts";
import type { Params } from "../../protocol/messages.ts";
import { RESULT } from "../../protocol/results.ts";
import { FILTER_LIMIT } from "../../protocol/wifi-rules.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { ALL_CHANNELS, checkChannels } from "./channels.ts";
import type { Network } from "./scan-state.ts";

/** Limits scans, and the search for a network by name, to these channels. None means all. */
export async function setScanChannels(
  device: Device,
  channels: readonly number[],
  { signal }: Job = {},
): Promise<void> {
  checkChannels(channels);
  // The manual does not say what an empty list does.
  const chList = Uint8Array.from(channels.length > 0 ? channels : ALL_CHANNELS);
  await device.call(
    "sme_set_scan_channels",
    { hw_interface: 0, chList },
    { signal, lead: "The channels were not set." },
  );
}

/** Lifts a limit that another host may have put on the channels. One that was set here stays. */
export async function searchAllChannels(device: Device, signal?: AbortSignal): Promise<void> {
  if (!device.state.wifiExtras.channels) await setScanChannels(device, [], { signal }).catch(ignoring("refused"));
}

/** Has scans report the beacons with an element of this ID that starts with these bytes. Gives the filter's index. */
export async function addScanFilter(
  device: Device,
  filter: Params<"sme_add_scan_result_filter">,
  { signal }: Job = {},
): Promise<number> {
  const lead = "The filter was not added.";
  try {
    return (await device.call("sme_add_scan_result_filter", filter, { signal, lead })).index;
  } catch (error) {
    if (!isFailure(error, "refused") || error.code !== RESULT.out_of_memory) throw error;
    const advice = "Remove a filter. A reset also removes the filters that this console does not know of.";
    throw new Failure("refused", `${lead} The module holds only ${FILTER_LIMIT}.`, advice, error.code);
  }
}

export async function removeScanFilter(device: Device, index: number, { signal }: Job = {}): Promise<void> {
  await device.call("sme_remove_scan_result_filter", { index }, { signal, lead: "The filter was not removed." });
}

/** The strongest networks of the last scan, as the module ranks them. */
export async function rankNetworks(device: Device, amount: number, { signal }: Job = {}): Promise<readonly Network[]> {
  const lead = "The networks could not be ranked.";
  await device.run("sme_scan_results_sort_rssi", { amount }, { until: "sme_scan_sort_finished", signal, lead });
  return device.state.wifiExtras.ranking ?? [];
}
