import { changedParts, type Mirror, UNKNOWN } from "../device/mirror.ts";
import { LOG_LIMIT, type LogRow, type Update } from "./api.ts";

const FRAME_MS = 16;
/** Drawing competes with the link for the processor, so the page is redrawn less often during a long job. */
const CALM_MS = 250;
/** Keeps one update from being a long task for the page. */
const ROWS_PER_UPDATE = 2000;

/** Gathers news for the page, and sends an update each animation frame, but only once the page has taken the last. */
export class Outbox {
  readonly #deliver: (update: Update) => Promise<void>;
  #statuses: Pick<Update, "link" | "simulator" | "progress" | "clearLog"> = {};
  #rows: LogRow[] = [];
  #dropped = 0;
  #mirror = UNKNOWN;
  #sentMirror = UNKNOWN;
  #waiting: (() => void)[] = [];
  #dirty = false;
  #busy = false;
  readonly #isCalm: () => boolean;

  constructor(deliver: (update: Update) => Promise<void>, isCalm = (): boolean => false) {
    this.#isCalm = isCalm;
    this.#deliver = deliver;
  }

  status(statuses: Pick<Update, "link" | "simulator">): void {
    Object.assign(this.#statuses, statuses);
    this.#wake();
  }

  progress(id: number, value: unknown): void {
    this.#statuses.progress = { ...this.#statuses.progress, [id]: value };
    this.#wake();
  }

  /** Ends when the page has the present state, though perhaps not yet all rows. */
  delivered(): Promise<void> {
    return new Promise((resolve) => {
      this.#waiting.push(resolve);
      this.#wake();
    });
  }

  mirror(mirror: Mirror): void {
    this.#mirror = mirror;
    this.#wake();
  }

  clearLog(): void {
    this.#statuses.clearLog = true;
    this.#rows = [];
    this.#dropped = 0;
    this.#wake();
  }

  row(row: LogRow): void {
    if (this.#rows.push(row) > LOG_LIMIT + ROWS_PER_UPDATE)
      this.#dropped += this.#rows.splice(0, ROWS_PER_UPDATE).length;
    this.#wake();
  }

  #wake(): void {
    this.#dirty = true;
    if (this.#busy) return;
    this.#busy = true;
    setTimeout(() => this.#send(), this.#isCalm() ? CALM_MS : FRAME_MS);
  }

  async #send(): Promise<void> {
    do {
      const mirror = changedParts(this.#sentMirror, this.#mirror);
      const update = { ...this.#statuses, mirror, rows: this.#rows.splice(0, ROWS_PER_UPDATE), dropped: this.#dropped };
      this.#statuses = {};
      this.#sentMirror = this.#mirror;
      this.#dropped = 0;
      this.#dirty = this.#rows.length > 0;
      const waiting = this.#waiting.splice(0);
      await this.#deliver(update);
      for (const resolve of waiting) resolve();
    } while (this.#rows.length >= ROWS_PER_UPDATE);
    this.#busy = false;
    if (this.#dirty) this.#wake();
  }
}
