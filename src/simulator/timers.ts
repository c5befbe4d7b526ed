/** A group of timers that can be stopped together, as when a job is called off or the module resets. */
export class Timers {
  readonly #speed: number;
  readonly #running = new Set<ReturnType<typeof setTimeout>>();

  constructor(speed: number) {
    this.#speed = speed;
  }

  /** `ms` is the real module's time, which the simulator's speed shortens. */
  after(ms: number, work: () => void): void {
    const timer = setTimeout(() => {
      this.#running.delete(timer);
      work();
    }, ms / this.#speed);
    this.#running.add(timer);
  }

  stop(): void {
    for (const timer of this.#running) clearTimeout(timer);
    this.#running.clear();
  }
}
