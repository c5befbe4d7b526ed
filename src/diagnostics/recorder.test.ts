import fc from "fast-check";
import { expect, test } from "vitest";
import { encode } from "../protocol/codec.ts";
import { command, event } from "../protocol/messages.ts";
import { Conversation } from "../protocol/traffic.ts";
import { Recorder } from "./recorder.ts";

const MESSAGES = [
  command("system_hello", {}),
  { kind: "response", name: "system_hello", fields: {} },
  event("endpoint_data", { endpoint: 4, data: new Uint8Array(20) }),
];

function conversationOf(messages) {
  const conversation = new Conversation();
  return messages.map((message, at) =>
    conversation.add(message.kind === "command" ? "host" : "module", { bytes: encode(message), message }, at),
  );
}

const anyTraffic = fc.array(fc.constantFrom(...MESSAGES), { maxLength: 500, size: "max" }).map(conversationOf);
const bytesIn = (pieces) => pieces.reduce((sum, { bytes }) => sum + bytes.length, 0);

test("gives the newest traffic as if the connection had begun with it, each response with its command", () => {
  const property = fc.property(anyTraffic, fc.integer({ min: 1, max: 300 }), (all, pieces) => {
    const recorder = new Recorder({ pieces, bytes: 1e9 });
    for (const traffic of all) recorder.add(traffic);
    const snapshot = recorder.snapshot();
    for (const traffic of conversationOf(Array(pieces).fill(MESSAGES[2]))) recorder.add(traffic);
    const kept = [...snapshot];
    const gone = all.length - kept.length;
    expect(kept.length).toBeGreaterThanOrEqual(Math.min(all.length, pieces));
    expect(kept.length).toBeLessThanOrEqual(1.02 * pieces);
    expect(kept).toEqual(
      all.slice(gone).map(({ seq, answers, ...rest }) => ({
        ...rest,
        seq: seq - gone,
        answers: answers?.seq > gone ? { ...answers, seq: answers.seq - gone } : undefined,
      })),
    );
  });
  fc.assert(property);
});

test("is bounded in bytes too", () => {
  const recorder = new Recorder({ pieces: 1e9, bytes: 10_000 });
  for (const traffic of conversationOf(Array(2000).fill(MESSAGES[2]))) recorder.add(traffic);
  expect(bytesIn([...recorder.snapshot()])).toBeGreaterThanOrEqual(10_000);
  expect(bytesIn([...recorder.snapshot()])).toBeLessThan(10_300);
});
