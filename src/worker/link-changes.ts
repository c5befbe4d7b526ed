import pLimit from "p-limit";

/** Takes the changes of the link in turn. A new one tells the one before it to stop, and waits for its end. */
export class LinkChanges {
  readonly #inTurn = pLimit(1);
  #latest: AbortController | undefined;

  make(change: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.#latest?.abort();
    this.#latest = new AbortController();
    return this.#inTurn(change, this.#latest.signal);
  }

  /** Waits for the change that is under way, and says whether no other has been asked for meanwhile. */
  async settled(): Promise<boolean> {
    const latest = this.#latest;
    await this.#inTurn(() => {});
    return latest === this.#latest;
  }
}
