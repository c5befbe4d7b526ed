import { NO_BYTES } from "../../protocol/bytes.ts";
import { OPERATING_MODE } from "../../protocol/enums.ts";
import { Failure, ignoring, isFailure } from "../../protocol/failure.ts";
import type { Event } from "../../protocol/messages.ts";
import { RESULT, refusal } from "../../protocol/results.ts";
import { printable } from "../../protocol/text.ts";
import type { Device } from "../device.ts";
import type { IpState } from "../ip/state.ts";
import type { Job } from "../job.ts";
import type { Outcome } from "../watch.ts";
import { isJoinedOrJoining } from "./connection-state.ts";
import type { JoinProgress } from "./join-stages.ts";
import { giveUpJoining, leave } from "./leave.ts";
import { restartRadioAs } from "./radio.ts";
import { scan, stopScan } from "./scan.ts";
import type { Network } from "./scan-state.ts";
import { checkSsid } from "./ssid.ts";
import { isHidden, joinedName, servesAccessPoint } from "./status.ts";

/** Enough for the module's own ten tries, and for a slow DHCP server. */
const JOIN_MS = 60_000;

/** A name, one access point, or both: an access point of a hidden network is found by calling its name. */
export interface JoinRequest {
  ssid?: Uint8Array;
  bssid?: string;
  password?: Uint8Array;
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

async function attempt(
  device: Device,
  request: JoinRequest,
  job: Job<JoinProgress>,
  restartRadio: boolean,
): Promise<void> {
  const { signal, progress } = job;
  const { ssid, bssid, password = NO_BYTES } = request;
  const lead = `Could not join ${ssid ? `"${printable(ssid)}"` : bssid}.`;

  progress?.({ stage: "radio" });
  if (restartRadio) await restartRadioAs(device, OPERATING_MODE.client, signal);

  // Before leaving, so that a password of an impossible form does not cost the present connection.
  progress?.({ stage: "password" });
  const setting = device.call("sme_set_password", { password }, { signal, lead });
  await (password.length > 0 ? setting : setting.catch(ignoring("refused")));

  progress?.({ stage: "associate" });
  if (isJoinedOrJoining(device.state.connection)) await leave(device, undefined, { signal });
  await stopScan(device, signal);
  if (bssid) await locate(device, request, lead, signal);
  await associate(device, request, lead, job);
}

/** Joins a network from any state, and ends when the module has an address there. */
export async function join(device: Device, request: JoinRequest, job: Job<JoinProgress> = {}): Promise<Joined> {
  if (request.ssid || !request.bssid) checkSsid(request.ssid ?? NO_BYTES);
  if ((request.password?.length ?? 0) > 64)
    throw new Failure("input", "A Wi-Fi password is at most 64 characters long.");
  const restartRadio = device.state.radio.power !== "on" || servesAccessPoint(device.state);
  try {
    await attempt(device, request, job, restartRadio);
  } catch (error) {
    // No message tells which mode a running radio is in, until it refuses.
    if (restartRadio || !isFailure(error, "refused") || error.code !== RESULT.wrong_operating_mode) throw error;
    await attempt(device, request, job, true);
  }
  return { name: joinedName(device.state), bssid: device.state.connection.bssid, ...device.state.ip };
}
