import type { Traffic } from "../protocol/traffic.ts";
import { MIB } from "../protocol/units.ts";
import { PackedTraffic } from "./captures/packed-traffic.ts";

const KEPT_FRAMES = 200_000;
const KEPT_BYTES = 64 * MIB;

/** Traffic that can be gone through more than once, oldest first. */
export type Recording = Iterable<Traffic>;

/** Keeps a live link's traffic: at least the newest 200,000 pieces or 64 MiB, and at most twice that. */
export class Recorder {
  #older = new PackedTraffic();
  #newer = new PackedTraffic();

  add(traffic: Traffic): void {
    const isFull = this.#newer.length >= KEPT_FRAMES || this.#newer.byteLength >= KEPT_BYTES;
    if (isFull) [this.#older, this.#newer] = [this.#newer, new PackedTraffic()];
    this.#newer.push(traffic);
  }

  /** What has been recorded so far. It stays the same while more comes in. */
  snapshot(): Recording {
    const [older, newer, end] = [this.#older, this.#newer, this.#newer.length];
    return {
      *[Symbol.iterator]() {
        yield* older.range();
        for (const traffic of newer.range(0, end)) yield { ...traffic, seq: traffic.seq + older.length };
      },
    };
  }
}
