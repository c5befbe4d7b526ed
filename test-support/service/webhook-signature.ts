import { createHmac } from "node:crypto";
import { expect } from "vitest";

/** The event of a post that is recent and rightly signed. It follows the text of Standard Webhooks, and shares no code with the sender. */
export function verified(secret, body, headers) {
  const { "webhook-id": id, "webhook-timestamp": time, "webhook-signature": signatures } = headers;
  const key = Buffer.from(/^whsec_(.+)$/.exec(secret)[1], "base64");
  const signature = createHmac("sha256", key).update(`${id}.${time}.`).update(body).digest("base64");
  expect(signatures.split(" ")).toContain(`v1,${signature}`);
  expect(Math.abs(Date.now() / 1000 - time)).toBeLessThan(300);
  return JSON.parse(body);
}
