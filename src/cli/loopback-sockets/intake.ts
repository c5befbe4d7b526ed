/** How far behind the line may be before datagrams are dropped. */
const DATAGRAM_BACKLOG_MS = 500;

/** Lets bytes in from all sockets together no faster than the line to the host carries them off. */
export class Intake {
  /** About 10 ms of the line, so that a response never waits long behind data. */
  readonly portion: number;
  readonly #msPerByte: number;
  #busyUntil = 0;

  constructor(bytesPerSecond: number) {
    this.#msPerByte = 1000 / bytesPerSecond;
    this.portion = Math.max(255, Math.floor(bytesPerSecond / 100));
  }

  get backlogMs(): number {
    return Math.max(0, this.#busyUntil - performance.now());
  }

  get hasRoomForDatagram(): boolean {
    return this.backlogMs < DATAGRAM_BACKLOG_MS;
  }

  count(bytes: number): void {
    this.#busyUntil = performance.now() + this.backlogMs + bytes * this.#msPerByte;
  }
}
