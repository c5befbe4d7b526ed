import { concat, NO_BYTES } from "../protocol/bytes.ts";
import { viewOf } from "../protocol/codec.ts";
import { decodeFrame } from "../protocol/framer.ts";
import type { Command } from "../protocol/messages.ts";
import { RESULT } from "../protocol/results.ts";
import { frameSize, HEADER_SIZE, TYPE_COMMAND, TYPE_MASK } from "../protocol/shape.ts";
import { type Clock, hostMs } from "./clock.ts";

const PARTIAL_COMMAND_MS = 1000;

/**
 * The module's own parser. Unlike the console's framer it believes a header: it takes as many bytes as that states,
 * even if they are the next command, and gives up on a partial command after a second.
 */
export class CommandReader {
  readonly #clock: Clock;
  readonly #read: (command: Command) => void;
  readonly #fail: (result: number) => void;
  #held = NO_BYTES;
  #stopWaiting: (() => void) | undefined;

  constructor(clock: Clock, read: (command: Command) => void, fail: (result: number) => void) {
    this.#clock = clock;
    this.#read = read;
    this.#fail = fail;
  }

  push(bytes: Uint8Array): void {
    this.#held = concat([this.#held, bytes]);
    while (this.#held.length > 0) {
      const start = this.#held.findIndex((byte) => (byte & TYPE_MASK) === TYPE_COMMAND);
      if (start === 0 && (this.#held.length < HEADER_SIZE || this.#held.length < frameSize(this.#held, 0))) {
        this.#stopWaiting ??= this.#clock.after(hostMs(this.#clock, PARTIAL_COMMAND_MS), () => {
          this.clear();
          this.#fail(RESULT.timeout);
        });
        return;
      }
      const size = start === 0 ? frameSize(this.#held, 0) : start < 0 ? this.#held.length : start;
      const command = decodeFrame("host", this.#take(size));
      if (command) this.#read(command as Command);
      else this.#fail(RESULT.invalid_command);
    }
  }

  clear(): void {
    this.#take(this.#held.length);
  }

  #take(size: number): Uint8Array {
    this.#stopWaiting?.();
    this.#stopWaiting = undefined;
    const held = this.#held;
    this.#held = size < held.length ? held.subarray(size) : NO_BYTES;
    return viewOf(held, 0, size);
  }
}
