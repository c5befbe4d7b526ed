import { NO_BYTES } from "../../protocol/bytes.ts";
import { Failure, ignoring, isFailure } from "../../protocol/failure.ts";
import type { Event } from "../../protocol/messages.ts";
import { RESULT, refusal } from "../../protocol/results.ts";
import { printable } from "../../protocol/text.ts";
import type { CallOptions, Device } from "../device.ts";
import type { IpState } from "../ip/state.ts";
import type { Job } from "../job.ts";
import type { Outcome } from "../watch.ts";
import { isJoinedOrJoining } from "./connection-state.ts";
import { clearEap, configureEap, type EapSettings, explainEapFailure } from "./eap.ts";
import type { JoinProgress } from "./join-stages.ts";
import { giveUpJoining, leave } from "./leave.ts";
import { asClient } from "./radio.ts";
import { scan, stopScan } from "./scan.ts";
import type { Network } from "./scan-state.ts";
import { checkSsid } from "./ssid.ts";
import { isHidden, joinedName } from "./status.ts";
import { stopWps } from "./stop-wps.ts";

/** Enough for the module's own ten tries, and for a slow DHCP server. */
const JOIN_MS = 60_000;

/** A name, one access point, or both: an access point of a hidden network is found by calling its name. */
export interface JoinRequest {
  ssid?: Uint8Array;
  bssid?: string;
  password?: Uint8Array;
  /** For an enterprise network, in place of the password. */
  eap?: EapSettings;
  withinMs?: number;
}

export interface Joined extends IpState {
  name: string | undefined;
  bssid: string | undefined;
}

function overdue(device: Device, lead: string, seconds: number): Failure {
  const { status, retries } = device.state.connection;
  if (status === "associated") {
    const advice = "Check the network's DHCP server, or give the module a fixed address.";
    return new Failure("failed", `${lead} It let the module in, but gave it no address within ${seconds} s.`, advice);
  }
  const advice = retries ? "Repeated tries most often mean a wrong password." : "Check that the network is in range.";
  return new Failure("failed", `${lead} The module was not let in within ${seconds} s.`, advice);
}

/** Association is not success: the join can fail until the interface is up. */
async function associate(
  device: Device,
  request: JoinRequest,
  lead: string,
  { signal, progress }: Job<JoinProgress>,
): Promise<void> {
  const { ssid = NO_BYTES, bssid, withinMs = JOIN_MS } = request;
  let associated = false;
  const until = (event: Event): boolean => {
    if (event.name === "sme_connect_retry")
      progress?.({ stage: "associate", retries: device.state.connection.retries });
    if (event.name === "sme_connected") {
      associated = event.fields.status === 0;
      if (!associated)
        throw new Failure(
          "failed",
          `${lead} The module reports that it is not connected.`,
          "Check the name and the password, and try again.",
        );
      progress?.({ stage: "address" });
    }
    return associated && event.name === "sme_interface_status" && event.fields.status === 1;
  };
  const outcome: Outcome = {
    until,
    failsOn: ["sme_connect_failed", "sme_disconnected", "sme_wifi_is_off"],
    overdue: () => overdue(device, lead, withinMs / 1000),
    withinMs,
    signal,
    lead,
  };
  try {
    if (bssid) await device.run("sme_connect_bssid", { bssid }, outcome);
    else await device.run("sme_connect_ssid", { ssid }, outcome);
  } catch (error) {
    // Left alone, the module would go on trying, and might join after all.
    const mayGoOn =
      isFailure(error, "cancelled") ||
      (isFailure(error, "failed", "silent") && isJoinedOrJoining(device.state.connection));
    if (mayGoOn) await giveUpJoining(device);
    throw error;
  }
}

/** The module joins by BSSID only from its scan list, and only if it has heard the network's name. */
async function locate(device: Device, { ssid, bssid }: JoinRequest, lead: string, signal?: AbortSignal): Promise<void> {
  const isWanted = (network: Network): boolean => network.bssid === bssid;
  const known = device.state.scan.networks.find(isWanted);
  const found = known && !isHidden(known) ? known : (await scan(device, { ssid }, { signal })).find(isWanted);
  if (!found) throw refusal(lead, RESULT.ap_not_in_scanlist);
  if (isHidden(found))
    throw new Failure("failed", `${lead} This access point hides its name.`, "Give its exact name too.");
}

/** Ends whatever else the radio does as a client. */
export async function standBy(device: Device, signal?: AbortSignal): Promise<void> {
  if (isJoinedOrJoining(device.state.connection)) await leave(device, undefined, { signal });
  if (device.state.wifiExtras.wps) await stopWps(device, undefined, { signal });
  await stopScan(device, signal);
}

async function setCredentials(device: Device, request: JoinRequest, options: CallOptions): Promise<void> {
  const { eap, password = NO_BYTES } = request;
  if (eap) return configureEap(device, eap, options);
  const setting = device.call("sme_set_password", { password }, options);
  await (password.length > 0 ? setting : setting.catch(ignoring("refused")));
  await clearEap(device, options);
}

async function attempt(device: Device, request: JoinRequest, lead: string, job: Job<JoinProgress>): Promise<void> {
  const { signal, progress } = job;
  // Before leaving, so that a password of an impossible form does not cost the present connection.
  progress?.({ stage: "password" });
  await setCredentials(device, request, { signal, lead });

  progress?.({ stage: "associate" });
  await standBy(device, signal);
  if (request.bssid) await locate(device, request, lead, signal);
  await associate(device, request, lead, job);
}

/** Joins a network from any state, and ends when the module has an address there. */
export async function join(device: Device, request: JoinRequest, job: Job<JoinProgress> = {}): Promise<Joined> {
  const { ssid, bssid, password, eap } = request;
  if (ssid || !bssid) checkSsid(ssid ?? NO_BYTES);
  if ((password?.length ?? 0) > 64) throw new Failure("input", "A Wi-Fi password is at most 64 characters long.");
  const lead = `Could not join ${ssid ? `"${printable(ssid)}"` : bssid}.`;
  job.progress?.({ stage: "radio" });
  try {
    await asClient(device, job.signal, () => attempt(device, request, lead, job));
  } catch (error) {
    throw eap ? explainEapFailure(error, eap, lead) : error;
  }
  return { name: joinedName(device.state), bssid: device.state.connection.bssid, ...device.state.ip };
}
