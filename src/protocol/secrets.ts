import type { Secrecy } from "./field.ts";
import { type Command, fieldsOf, type Message } from "./messages.ts";
import { isSecretPsKey } from "./ps-keys.ts";
import { SHAPES, shapeOf } from "./shape.ts";

/** Stands for a secret of any length. */
export const MASK = "********";

/** Where the secret in a piece of traffic starts. It runs to the end, because an array is always the last field. */
export interface Secret {
  start: number;
  secrecy: Secrecy;
}

const CREDENTIAL_HEADER = /(authorization|cookie):/i;

/** The secret that a message carries. A stored value counts as one unless its key is known, and harmless. */
export function secretIn(message: Message, answers?: Command): Secret | undefined {
  const { array, size } = shapeOf(message);
  if (
    message.name === "https_api_request_header" ||
    (message.name === "https_api_response" && message.kind === "command")
  ) {
    const found = CREDENTIAL_HEADER.exec(String.fromCharCode(...message.fields.data));
    return found ? { start: size + found.index + found[0].length, secrecy: "password" } : undefined;
  }
  const secrecy = array?.field.secret;
  if (!secrecy || (fieldsOf(message)[array.name] as Uint8Array).length === 0) return undefined;
  if (secrecy === "stored") {
    const key = fieldsOf(answers ?? message).key;
    if (typeof key === "number" && !isSecretPsKey(key)) return undefined;
  }
  return { start: size, secrecy };
}

const SECRET_HEADERS = new Map(
  SHAPES.flatMap((shape) =>
    shape.array?.field.secret ? [[(shape.classId << 8) | shape.id, shape.array.field.secret]] : [],
  ),
);

/** A frame that can carry a secret ends at most this far behind its header. */
const SECRET_REACH = 258;

/**
 * Finds secrets in the junk of one direction. A damaged, cut-off or echoed frame is junk, and its password is still in
 * it, so all junk within a frame's length behind such a header is hidden.
 */
export class JunkSecrets {
  /** The last four bytes seen. */
  #header = 0;
  #reach = 0;
  #secrecy: Secrecy = "password";

  find(junk: Uint8Array): Secret | undefined {
    let found: Secret | undefined;
    for (let i = 0; i < junk.length; i++) {
      if (this.#reach > 0) {
        this.#reach--;
        found ??= { start: i, secrecy: this.#secrecy };
        if (this.#secrecy === "private-key") found.secrecy = this.#secrecy;
      }
      this.#header = (this.#header << 8) | (junk[i] as number);
      const secrecy = (this.#header & 0x78000000) === 0x08000000 && SECRET_HEADERS.get(this.#header & 0xffff);
      if (secrecy) {
        if (this.#reach === 0 || secrecy === "private-key") this.#secrecy = secrecy;
        this.#reach = SECRET_REACH;
      }
    }
    return found;
  }

  /** A whole frame has passed, which uses up as much of the reach. */
  passed(frame: Uint8Array): void {
    this.#header = 0;
    this.#reach = Math.max(0, this.#reach - frame.length);
  }
}
