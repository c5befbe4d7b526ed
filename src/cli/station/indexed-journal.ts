import { dirname, join } from "node:path";
import pLimit from "p-limit";
import { Failure } from "../../protocol/failure.ts";
import { MIB } from "../../protocol/units.ts";
import { DamagedIndex, IndexFile } from "./index-file.ts";
import { Journal } from "./journal.ts";
import { JournalState } from "./journal-state.ts";

/** How many bytes of the journal may lie beyond the index: when it is opened or closed, and while it is in use. */
export interface Lag {
  atRest: number;
  inUse: number;
}

const LAG: Lag = { atRest: MIB / 8, inUse: 8 * MIB };

/** The journal holds everything. Its index only saves reading it whole, and is made again if it is missing or damaged. */
export class IndexedJournal {
  readonly #folder: string;
  /** Nothing if the folder must not be changed. */
  readonly #lag: Lag | undefined;
  readonly #inTurn = pLimit(1);
  #journal!: Journal;
  #state = new JournalState();
  #indexing: Promise<void> | undefined;
  /** How far the index goes, or would go if the last try had worked. */
  #indexedTo = 0;

  private constructor(folder: string, lag: Lag | undefined) {
    this.#folder = folder;
    this.#lag = lag;
  }

  static async open(path: string, readOnly: boolean, lag = LAG): Promise<IndexedJournal> {
    const opened = new IndexedJournal(join(dirname(path), "index"), readOnly ? undefined : lag);
    opened.#journal = await Journal.open(path, readOnly, (entry, place) => opened.#state.apply(entry, place));
    try {
      if (!(await opened.#takeNewestIndex()) && !readOnly) {
        throw new Failure(
          "failed",
          `The ledger ${path} has lost entries that its index knows of.`,
          `Going on could give a row out twice. Put the whole file back. If you have replaced it on purpose, delete ${opened.#folder}.`,
        );
      }
      await opened.#journal.catchUp();
    } catch (error) {
      await opened.#release();
      throw error;
    }
    opened.#indexIfBehind("atRest");
    return opened;
  }

  /** Runs the work alone, and with all that has been appended so far. It may be run again. */
  upToDate<Result>(work: (state: JournalState, journal: Journal) => Promise<Result>): Promise<Result> {
    const run = (): Promise<Result> => this.#journal.catchUp().then(() => work(this.#state, this.#journal));
    return this.#inTurn(async () => {
      const result = await run().catch((error) =>
        error instanceof DamagedIndex ? this.#startFrom(undefined).then(run) : Promise.reject(error),
      );
      this.#indexIfBehind("inUse");
      return result;
    });
  }

  async close(): Promise<void> {
    await this.#inTurn(async () => {});
    await this.#indexing;
    if (this.#lag) await this.upToDate(async () => this.#indexIfBehind("atRest")).catch(() => {});
    await this.#indexing;
    await this.#inTurn(() => this.#release());
  }

  async #release(): Promise<void> {
    await Promise.all([this.#journal.close(), this.#state.index?.close()]);
  }

  async #startFrom(index: IndexFile | undefined): Promise<void> {
    const former = this.#state.index;
    this.#state = new JournalState(index);
    this.#indexedTo = index ? index.state.mark.offset : Number.NEGATIVE_INFINITY;
    this.#journal.resumeAfter(index?.state.mark);
    await former?.close();
  }

  /** False if that index is of a longer journal, or of another. */
  async #takeNewestIndex(): Promise<boolean> {
    const index = await IndexFile.openNewest(this.#folder);
    if (!index) return true;
    const fits = await this.#journal.has(index.state.mark);
    await (fits ? this.#startFrom(index) : index.close());
    return fits;
  }

  #indexIfBehind(when: keyof Lag): void {
    const [mark, state] = [this.#journal.mark, this.#state];
    if (!this.#lag || !mark || this.#indexing || mark.offset - this.#indexedTo <= this.#lag[when]) return;
    this.#indexedTo = mark.offset;
    const contents = state.snapshot(mark);
    this.#indexing = this.#journal
      .sync()
      .then(() => IndexFile.write(this.#folder, ...contents))
      .then(
        () => this.#inTurn(async () => void (await this.#takeNewestIndex())),
        (error) => (error instanceof DamagedIndex ? this.#inTurn(() => this.#startFrom(undefined)) : undefined),
      )
      // Without a new index, the ledger only takes longer to open.
      .catch(() => {})
      .finally(() => {
        this.#indexing = undefined;
      });
  }
}
