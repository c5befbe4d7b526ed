import * as z from "zod/mini";
import { hasSecretHeaders } from "../../../device/http/headers.ts";
import { checkedReply, type Reply } from "../../../device/http/reply.ts";
import { METHODS } from "../../../device/http/requests.ts";
import { Failure } from "../../../protocol/failure.ts";

export const REPLIES_KEY = "wgm-console-replies";
export const SAVED_LIMIT = 30;
const VERSION = 1;

const STORED = z.object({
  version: z.literal(VERSION),
  replies: z.array(
    z.object({
      method: z.enum(["any", ...METHODS]),
      path: z.string(),
      status: z.string(),
      headers: z.string(),
      body: z.string(),
    }),
  ),
});

/** A saved reply is known by the requests that it is for. */
export function replyName({ method, path }: Reply): string {
  return method === "any" ? path : `${method} ${path}`;
}

export function readReplies(stored: string | null): Reply[] {
  try {
    return stored === null ? [] : STORED.parse(JSON.parse(stored)).replies.map(checkedReply);
  } catch {
    throw new Failure(
      "input",
      "The saved replies are damaged, or from a newer WGM Console. They have been left as they are.",
      "Open the newer version, or discard them to save others.",
    );
  }
}

export function writeReplies(replies: readonly Reply[]): string {
  if (replies.length > SAVED_LIMIT)
    throw new Failure("input", `At most ${SAVED_LIMIT} replies can be saved.`, "Delete one first.");
  if (replies.some(({ headers }) => hasSecretHeaders(headers)))
    throw new Failure(
      "input",
      "A reply with a cookie or an authorization is not saved.",
      "Arm it instead, or drop that header.",
    );
  return JSON.stringify({ version: VERSION, replies });
}
