import { Failure } from "../../protocol/failure.ts";
import { HOUR_MS } from "../../protocol/units.ts";
import type { Device } from "../device.ts";
import { followEvents } from "../follow-events.ts";
import type { Job, Transfer } from "../job.ts";
import { checkedReply, type Reply } from "./reply.ts";
import { isOpen, REQUEST_LIMIT, type WebRequest } from "./requests.ts";
import { responderOf } from "./responder.ts";

const ARMED_MS = HOUR_MS;

export async function answerRequest(
  device: Device,
  { serial, reply }: { serial: number; reply: Reply },
  job: Job<Transfer> = {},
): Promise<void> {
  await responderOf(device).send(serial, checkedReply(reply), job);
}

/** Waits for the next request that the reply fits, and answers it. Gives that request's serial. */
export async function answerNextRequest(device: Device, given: Reply, job: Job<Transfer> = {}): Promise<number> {
  const reply = checkedReply(given);
  const responder = responderOf(device);
  if (responder.armed) throw new Failure("failed", "Another reply is armed.", "Disarm that one first.");
  let serial = 0;
  responder.armed = {
    reply,
    take(request) {
      serial = request.serial;
    },
  };
  try {
    await device.waitFor({
      until: () => serial !== 0,
      withinMs: ARMED_MS,
      signal: job.signal,
      lead: "No request was answered.",
      overdue: () => new Failure("failed", "No fitting request came within an hour.", "Arm the reply again."),
    });
  } finally {
    if (serial === 0) responder.armed = undefined;
  }
  await responder.send(serial, reply, job);
  return serial;
}

/** From now on, answers each request with the reply that fits it best. An empty list ends that. */
export async function answerAutomatically(device: Device, replies: readonly Reply[]): Promise<void> {
  responderOf(device).replies = replies.map(checkedReply);
}

/** A request's head with the values that the mirror masks. */
export async function revealHead(device: Device, { serial }: { serial: number }): Promise<string> {
  const head = responderOf(device).unmaskedHead(serial);
  if (head !== undefined) return head;
  throw new Failure(
    "failed",
    "The masked values of this request were not kept.",
    "They will be kept for the next requests.",
  );
}

/** Answers each request that the reply fits, until it is cancelled. Its progress is each request, once it has ended. */
export async function serveReply(
  device: Device,
  reply: Reply,
  { signal, progress }: Job<WebRequest> = {},
): Promise<void> {
  const responder = responderOf(device);
  const before = responder.replies;
  const told = new Set(device.state.http.requests?.map(({ serial }) => serial));
  responder.replies = [checkedReply(reply), ...before];
  const stopTelling = device.link.traffic.add(() => {
    for (const request of device.state.http.requests ?? []) {
      if (isOpen(request) || told.has(request.serial)) continue;
      told.add(request.serial).delete(request.serial - 2 * REQUEST_LIMIT);
      progress?.(request);
    }
  });
  const following = followEvents(device, signal, () => {});
  try {
    await following.until(() => false);
  } finally {
    following.stop();
    stopTelling();
    responder.replies = before;
  }
}
