import { isFailure } from "../../protocol/failure.ts";
import type { Event } from "../../protocol/messages.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";

const LEAVE_MS = 10_000;
const GIVE_UP_MS = 1000;

async function disconnect(device: Device, withinMs: number, signal?: AbortSignal): Promise<void> {
  const until = (event: Event): boolean => event.name === "sme_disconnected" || event.name === "sme_connect_failed";
  await device.run("sme_disconnect", {}, { until, withinMs, signal, lead: "The module did not leave the network." });
}

/** Leaves the network, or stops joining it. */
export async function leave(device: Device, _input: undefined, { signal }: Job = {}): Promise<void> {
  const isGone = (): boolean => device.state.connection.status === "disconnected";
  try {
    if (!isGone()) await disconnect(device, LEAVE_MS, signal);
  } catch (error) {
    // Whatever reason came with the event, the network is left.
    if (!(isFailure(error, "refused") && isGone())) throw error;
  }
}

/** Tidies up after a join that has failed already, so a further failure adds nothing. */
export function giveUpJoining(device: Device): Promise<void> {
  return disconnect(device, GIVE_UP_MS).catch(() => {});
}
