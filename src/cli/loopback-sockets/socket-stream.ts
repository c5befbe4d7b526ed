import type { Socket } from "node:net";
import { RESULT } from "../../protocol/results.ts";
import { SEND_BUFFER, type Stream, type StreamEvents } from "../../simulator/sockets/stack.ts";
import type { Intake } from "./intake.ts";
import { reasonFor } from "./reasons.ts";

/** How long a closed socket may take to send the rest. */
const LINGER_MS = 5000;

/** A real connection. It reads only when asked to, so what the module cannot take stays with the sender. */
export class SocketStream implements Stream {
  events: StreamEvents | undefined;
  readonly #socket: Socket;
  readonly #intake: Intake;
  #paused = false;
  #nextRead: NodeJS.Timeout | undefined;

  constructor(socket: Socket, intake: Intake) {
    this.#socket = socket.setNoDelay();
    this.#intake = intake;
    socket
      .on("readable", () => this.#nextRead ?? this.#read())
      .on("error", (error) => this.#end(reasonFor(error)))
      .on("end", () => this.#end(RESULT.tcp_closed))
      .on("close", () => this.#end(RESULT.tcp_closed));
  }

  get isFull(): boolean {
    return this.#socket.writableLength >= SEND_BUFFER;
  }

  write(bytes: Uint8Array): void {
    this.#socket.write(bytes, () => this.events?.drained());
  }

  setPaused(paused: boolean): void {
    if (this.#paused && !paused) this.#readLater();
    this.#paused = paused;
  }

  close(): void {
    const socket = this.#socket;
    this.events = undefined;
    clearTimeout(this.#nextRead);
    if (socket.connecting || socket.destroyed) socket.destroy();
    else {
      const linger = setTimeout(() => socket.destroy(), LINGER_MS).unref();
      // Closing with bytes unread would reset the connection, and could cost the far end what was sent last.
      socket.removeAllListeners("readable").on("data", () => {});
      socket.once("close", () => clearTimeout(linger)).end();
    }
  }

  #readLater(): void {
    this.#nextRead ??= setTimeout(() => this.#read(), this.#intake.backlogMs);
  }

  #read(): void {
    this.#nextRead = undefined;
    if (this.#paused || !this.events) return;
    const bytes: Buffer | null = this.#socket.read(Math.min(this.#socket.readableLength, this.#intake.portion));
    if (!bytes) return;
    this.#intake.count(bytes.length);
    this.#readLater();
    this.events.data(bytes);
  }

  #end(reason: number): void {
    const { events } = this;
    if (!events) return;
    this.close();
    events.ended(reason);
  }
}
