import pLimit from "p-limit";
import type { Timer } from "../link/time.ts";
import { portLost, portNotOpen, type Receiver, type Transport } from "../link/transport.ts";
import { Failure, messageOf } from "../protocol/failure.ts";
import { HEADER_SIZE } from "../protocol/shape.ts";
import { IdleFilter } from "../protocol/spi.ts";

/** After so many reads in a row, a waiting command gets its turn. */
const READS_IN_A_TURN = 64;

export interface SpiBus {
  /** Clocks these bytes out, and gives the same number that came in meanwhile. */
  transfer(bytes: Uint8Array): Uint8Array | Promise<Uint8Array>;
  /** Whether the module's notify pin is high. Without it, the module is asked by clocking zeros. */
  notify?(): boolean | Promise<boolean>;
  /** How often the pin or the module is asked. The default is 5 ms. */
  pollMs?: number;
}

interface Opening {
  receiver: Receiver;
  idle: IdleFilter;
  timer?: Timer;
}

/** The module as an SPI slave. It can only send while the host clocks, so the host reads during its own writes too. */
export class SpiTransport implements Transport {
  readonly #bus: SpiBus;
  #opening: Opening | undefined;
  /** Zeros must never get into the middle of a command. */
  readonly #takeTurn = pLimit(1);

  constructor(bus: SpiBus) {
    this.#bus = bus;
  }

  async open(receiver: Receiver): Promise<void> {
    await this.close();
    const opening: Opening = { receiver, idle: new IdleFilter() };
    try {
      await this.#exchange(opening, new Uint8Array(1));
    } catch (error) {
      throw new Failure(
        "port",
        `Could not use the SPI bus (${messageOf(error)}).`,
        "Check the bus and the module's power.",
      );
    }
    this.#opening = opening;
    this.#pollLater(opening, 0);
  }

  write(bytes: Uint8Array): Promise<void> {
    const opening = this.#opening;
    return opening
      ? this.#inTurn(opening, () => this.#exchange(opening, bytes)).then(() => {})
      : Promise.reject(portNotOpen());
  }

  async close(): Promise<void> {
    clearTimeout(this.#opening?.timer);
    this.#opening = undefined;
    await this.#takeTurn(() => {});
  }

  #inTurn(opening: Opening, work: () => Promise<boolean>): Promise<boolean> {
    return this.#takeTurn(async () => {
      if (this.#opening !== opening) throw portNotOpen();
      return work().catch((error) => {
        const failure = portLost(messageOf(error));
        if (this.#opening === opening) {
          this.#opening = undefined;
          clearTimeout(opening.timer);
          opening.receiver.lost(failure);
        }
        throw failure;
      });
    });
  }

  /** Says whether the module sent anything. The pin falls before a frame's end, so a frame is read out by its length. */
  async #exchange({ receiver, idle }: Opening, bytes: Uint8Array): Promise<boolean> {
    let heard = false;
    for (let out = bytes; out.length > 0; out = new Uint8Array(idle.owed)) {
      const answer = await this.#bus.transfer(out);
      if (answer.length !== out.length) throw new Error(`transfer gave ${answer.length} bytes for ${out.length}`);
      const data = idle.push(new Uint8Array(answer));
      heard ||= data.length > 0;
      if (data.length > 0) receiver.data(data);
    }
    return heard;
  }

  async #read(opening: Opening): Promise<boolean> {
    for (let reads = 0; reads < READS_IN_A_TURN; reads++) {
      if (!((await this.#bus.notify?.()) ?? true) || !(await this.#exchange(opening, new Uint8Array(HEADER_SIZE))))
        return false;
    }
    return true;
  }

  #pollLater(opening: Opening, ms: number): void {
    if (this.#opening !== opening) return;
    opening.timer = setTimeout(() => {
      this.#inTurn(opening, () => this.#read(opening)).then(
        (hasMore) => this.#pollLater(opening, hasMore ? 0 : (this.#bus.pollMs ?? 5)),
        () => {},
      );
    }, ms);
  }
}
