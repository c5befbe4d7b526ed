/** The subscribers to one kind of news. */
export class Listeners<News> {
  readonly #all = new Set<(news: News) => void>();

  get size(): number {
    return this.#all.size;
  }

  /** Returns the function that unsubscribes. */
  add(listener: (news: News) => void): () => void {
    this.#all.add(listener);
    return () => void this.#all.delete(listener);
  }

  tell(news: News): void {
    for (const listener of this.#all) listener(news);
  }
}
