import { once } from "node:events";
import { connect, type Socket } from "node:net";
import type { Receiver, Transport } from "../link/transport.ts";
import { Failure, messageOf } from "../protocol/failure.ts";
import { StreamHolder } from "./stream.ts";

const CONNECT_MS = 2500;
/** Idle time before TCP checks that the other side is still there. */
const KEEP_ALIVE_MS = 5000;

/** Raw bytes over TCP, as ser2net and `wgm simulate` serve them. The far end owns the line settings. */
export class TcpTransport implements Transport {
  readonly #host: string;
  readonly #port: number;
  readonly #holder = new StreamHolder<Socket>();

  constructor(host: string, port: number) {
    this.#host = host;
    this.#port = port;
  }

  async open(receiver: Receiver): Promise<void> {
    const socket = connect({ host: this.#host, port: this.#port, noDelay: true });
    const signal = AbortSignal.timeout(CONNECT_MS);
    try {
      await once(socket, "connect", { signal });
    } catch (error) {
      socket.destroy();
      const cause = signal.aborted ? "no answer" : ((error as NodeJS.ErrnoException).code ?? messageOf(error));
      throw new Failure(
        "port",
        `Could not connect to ${this.#host}:${this.#port} (${cause}).`,
        "Check the address, and that the serial server or simulator is running there.",
      );
    }
    this.#holder.hold(socket.setKeepAlive(true, KEEP_ALIVE_MS), receiver);
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.#holder.write(bytes);
  }

  async close(): Promise<void> {
    this.#holder.release()?.destroy();
  }
}
