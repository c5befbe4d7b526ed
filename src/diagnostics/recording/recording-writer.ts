import { concat } from "../../protocol/bytes.ts";
import { isBoot } from "../../protocol/messages.ts";
import type { Opening, Traffic } from "../../protocol/traffic.ts";
import { MIB } from "../../protocol/units.ts";
import { BEGAN } from "../captures/pcapng.ts";
import { pcapngListening, pcapngPacket } from "../captures/pcapng-writer.ts";
import { OutageTracker } from "../outages/tracker.ts";
import { Redactor } from "../redact.ts";
import { INCIDENT } from "./blocks.ts";
import type { PartStore } from "./part-store.ts";

/** So much waits in memory while the disk takes nothing. What comes after that is a gap. */
const BACKLOG = 8 * MIB;

/** Turns traffic into the blocks of a recording. It has no clock: each call says what time it is. */
export class RecordingWriter {
  frames = 0;
  readonly #store: PartStore;
  readonly #redactor: Redactor;
  readonly #tracker = new OutageTracker();
  #waiting: Uint8Array[] = [];
  #waitingBytes = 0;
  /** `behind` is listening, while the backlog is full. */
  #state: "closed" | "open" | "behind" = "closed";
  #opening: Opening = { baudRate: 115_200, rtscts: false };
  #isFirstFrame = true;
  #lastAt = 0;

  constructor(store: PartStore, { payloads }: { payloads: boolean }) {
    this.#store = store;
    this.#redactor = new Redactor({ payloads, skipped: payloads });
  }

  get isListening(): boolean {
    return this.#state !== "closed";
  }

  /** Lets a secret from before the recording be found in it. */
  learn(traffic: Traffic): void {
    this.#redactor.learn(traffic);
  }

  began(at: number, { baudRate, rtscts }: Opening = this.#opening): void {
    this.#opening = { baudRate, rtscts };
    if (this.#state !== "closed") return;
    this.#state = "open";
    this.#isFirstFrame = true;
    this.#lastAt = at;
    this.#queue(pcapngListening(at, BEGAN));
  }

  listening(at: number): void {
    if (this.#state === "behind" && this.#waitingBytes < BACKLOG / 2) this.#reopen(at);
    else if (this.#state === "open") this.#queue(pcapngListening(this.#inOrder(at)));
  }

  ended(at = this.#lastAt): void {
    this.listening(at);
    this.#state = "closed";
  }

  add(given: Traffic, at: number): void {
    if (given.opened && !this.#isFirstFrame) this.ended();
    this.began(at, given.opened);
    // It must see every frame, to know each secret.
    const redacted = this.#redactor.redact(given);
    if (this.#state === "behind") return;
    const traffic = { ...redacted, at: this.#inOrder(at), opened: this.#isFirstFrame ? this.#opening : undefined };
    this.#isFirstFrame = false;
    this.frames++;
    this.#queue(pcapngPacket(this.#isIncident(traffic) ? { ...traffic, comment: INCIDENT } : traffic));
  }

  /** Writes all that waits. What it cannot write goes on waiting. One call must end before the next. */
  async flush(): Promise<void> {
    this.#tracker.forgetPast();
    for (let left = this.#waiting.length; left > 0; ) {
      let count = 0;
      let size = 0;
      while (count < left && size < this.#store.partSize / 4) size += (this.#waiting[count++] as Uint8Array).length;
      await this.#store.add(concat(this.#waiting.slice(0, count)));
      this.#waiting.splice(0, count);
      this.#waitingBytes -= size;
      left -= count;
    }
    await this.#store.tidy();
  }

  #isIncident(traffic: Traffic): boolean {
    const { turns } = this.#tracker;
    const { message } = traffic;
    this.#tracker.see(traffic);
    if (message && (isBoot(message) || message.name === "system_sw_exception")) return true;
    return this.#tracker.turns !== turns;
  }

  #reopen(at: number): void {
    this.#state = "closed";
    this.began(at);
  }

  /** The times of a tap's two adapters can run back a little. Then a frame that is dropped could move the time of the next. */
  #inOrder(at: number): number {
    this.#lastAt = Math.max(this.#lastAt, at);
    return this.#lastAt;
  }

  #queue(block: Uint8Array): void {
    this.#waiting.push(block);
    this.#waitingBytes += block.length;
    if (this.#waitingBytes > BACKLOG) this.#state = "behind";
  }
}
