import { cancelled, Failure, isFailure } from "../../protocol/failure.ts";
import { RESULT, refusal } from "../../protocol/results.ts";
import type { Device } from "../device.ts";
import { answerClosings, closeEndpoint } from "./close.ts";
import { type Endpoint, endpointAt } from "./state.ts";

/** Enough for a TLS handshake on a small processor. */
const OPEN_MS = 30_000;

export interface Opened {
  endpoint: number;
}

export interface Opening {
  lead: string;
  /** Sends the command. It takes no signal: once it is on its way, only its response tells which slot to give back. */
  ask(): Promise<Opened>;
  /** Tells the socket by its addresses, should the response be lost. */
  matches(entry: Endpoint): boolean;
  /** The failure for a socket that ended before it was open, if there is more to say than its reason. */
  explain?(reason: number): Failure | undefined;
  withinMs?: number;
  signal?: AbortSignal;
}

async function askForSlot(device: Device, { ask, matches, lead }: Opening): Promise<Opened> {
  const before = new Set(device.state.endpoints.table?.map(({ endpoint }) => endpoint));
  try {
    return await ask();
  } catch (error) {
    if (isFailure(error, "refused") && error.code === RESULT.tcp_out_of_memory) {
      const advice = "Close endpoints that are not needed, first those that wait to be closed.";
      throw new Failure("refused", `${lead} The module has no endpoint, or no memory, left.`, advice, error.code);
    }
    if (isFailure(error, "silent")) {
      // The module answers in order, so after this whatever it had to say of the socket has come.
      await device.call("system_hello", {}).catch(() => {});
      const orphan = device.state.endpoints.table?.findLast((entry) => !before.has(entry.endpoint) && matches(entry));
      if (orphan) await giveBack(device, orphan.endpoint);
    }
    throw error;
  }
}

/** The failure that led here says more than one of the close would. */
function giveBack(device: Device, endpoint: number): Promise<void> {
  return closeEndpoint(device, { endpoint }).catch(() => {});
}

/** Opens a socket, and ends when it is active. However it fails, it leaves no slot taken. */
export async function openSocket(device: Device, opening: Opening): Promise<Opened> {
  const { lead, explain, signal, withinMs = OPEN_MS } = opening;
  if (signal?.aborted) throw cancelled();
  answerClosings(device);
  const { endpoint } = await askForSlot(device, opening);
  const isOpen = (): boolean => {
    const entry = endpointAt(device.state.endpoints, endpoint);
    if (!entry) throw new Failure("failed", `${lead} Its endpoint was closed meanwhile.`, "Try again.");
    if (entry.opened) return true;
    const reason = entry.closedWith ?? entry.error;
    if (reason !== undefined) throw explain?.(reason) ?? refusal(lead, reason || RESULT.tcp_closed);
    return false;
  };
  const overdue = (): Failure =>
    new Failure(
      "failed",
      `${lead} There was no answer within ${withinMs / 1000} s.`,
      "Check the address and port, and any firewall on the way.",
    );
  try {
    if (signal?.aborted) throw cancelled();
    if (!isOpen())
      await device.waitFor({
        until: ({ name }) => name.startsWith("endpoint_") && isOpen(),
        withinMs,
        overdue,
        signal,
        lead,
      });
    return { endpoint };
  } catch (error) {
    if (endpointAt(device.state.endpoints, endpoint)?.ours) await giveBack(device, endpoint);
    throw error;
  }
}
