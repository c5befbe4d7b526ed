import { pause } from "../../link/time.ts";
import { ignoring } from "../../protocol/failure.ts";
import type { EventName } from "../../protocol/messages.ts";
import { listCertificates } from "../certificates/list.ts";
import type { Device } from "../device.ts";
import { readStoredKeys } from "../stored-keys/read.ts";
import { identify } from "./handshake.ts";

const SYNC_EVENTS: ReadonlySet<string> = new Set<EventName>([
  "sme_wifi_is_on",
  "sme_wifi_is_off",
  "sme_connected",
  "sme_scan_result",
  "config_mac_address",
  "tcpip_configuration",
  "tcpip_dns_configuration",
  "tcpip_endpoint_status",
  "endpoint_status",
]);
/** On a WF121 the longest gap inside a sync was 100 ms. */
const SYNC_QUIET_MS = 150;
const SYNC_ROUNDS = 20;

/** A read that is refused or lost leaves its part unknown. */
const leaveUnknown = ignoring("refused", "silent", "failed", "rebooted");

/** A sync has no end marker. Waiting for it to fall quiet keeps its stale events from ending a later procedure. */
async function sync(device: Device, signal?: AbortSignal): Promise<void> {
  let heard = true;
  const stop = device.link.traffic.add(({ message }) => {
    heard ||= SYNC_EVENTS.has(message?.name ?? "");
  });
  try {
    await device.call("system_sync", {}, { signal }).catch(leaveUnknown);
    for (let round = 0; heard && round < SYNC_ROUNDS; round++) {
      heard = false;
      await pause(SYNC_QUIET_MS, signal);
    }
  } finally {
    stop();
  }
}

export async function readMac(device: Device, signal?: AbortSignal): Promise<string | undefined> {
  const lead = "The MAC could not be read.";
  await device
    .run("config_get_mac", { hw_interface: 0 }, { until: "config_mac_address", signal, lead })
    .catch(leaveUnknown);
  return device.state.identity.mac;
}

/** Fills the mirror by reads alone. */
export async function refresh(device: Device, signal?: AbortSignal): Promise<void> {
  await identify(device, signal);
  await sync(device, signal);
  if (!device.state.identity.mac) await readMac(device, signal);
  await readStoredKeys(device, signal).catch(leaveUnknown);
  if (device.state.identity.model === "WGM110") await listCertificates(device, signal).catch(leaveUnknown);
}
