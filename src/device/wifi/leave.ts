import { ignoring } from "../../protocol/failure.ts";
import type { Event } from "../../protocol/messages.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";

const LEAVE_MS = 10_000;

/** Leaves the network, or gives up joining it. */
export async function leave(device: Device, _input: undefined, { signal }: Job = {}): Promise<void> {
  const isGone = (): boolean => device.state.connection.status === "disconnected";
  if (isGone()) return;
  const until = (event: Event): boolean => event.name === "sme_disconnected" || event.name === "sme_connect_failed";
  try {
    await device.run(
      "sme_disconnect",
      {},
      { until, withinMs: LEAVE_MS, signal, lead: "The module did not leave the network." },
    );
  } catch (error) {
    // Whatever reason came with it, the network is left.
    if (!isGone()) throw error;
    ignoring("refused")(error);
  }
}
