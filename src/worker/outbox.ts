import { changedParts, type Mirror, UNKNOWN } from "../device/mirror.ts";
import { pause } from "../link/time.ts";
import { LOG_LIMIT, type LogRow, type Update } from "./api.ts";
import type { Basis } from "./basis.ts";

const FRAME_MS = 16;
/** Drawing competes with the link for the processor, so the page is redrawn less often during a long job. */
const CALM_MS = 500;
/** Keeps one update from being a long task for the page. */
const ROWS_PER_UPDATE = 1000;
/** Nobody reads a thousand rows a second, so each row of a large update puts the next off by 1 ms, up to this. */
const FLOOD_MS = 64;

/** Pieces of a terminal's bytes that may wait for a page that has stopped taking them. */
const TERMINAL_BACKLOG = 10_000;

/** Gathers news for the page, and sends at most one update an animation frame, and only once the page has taken the last. */
export class Outbox {
  readonly #deliver: (update: Update) => Promise<void>;
  #statuses: Pick<
    Update,
    "link" | "simulator" | "running" | "changes" | "ended" | "progress" | "clearLog" | "terminal"
  > = {};
  /** Rows are worded only when they are sent, in one go, and not while a command is on its way. */
  #rows: (() => LogRow)[] = [];
  #dropped = 0;
  #mirror = UNKNOWN;
  #sentMirror = UNKNOWN;
  /** The page's receipt for the last update that changed its state. */
  #stateTaken: Promise<void> | undefined;
  #busy = false;
  readonly #isCalm: () => boolean;

  constructor(deliver: (update: Update) => Promise<void>, isCalm = (): boolean => false) {
    this.#isCalm = isCalm;
    this.#deliver = deliver;
  }

  status(statuses: Pick<Update, "link" | "simulator" | "running" | "changes">): void {
    Object.assign(this.#statuses, statuses);
    this.#wake();
  }

  progress(id: number, value: unknown): void {
    this.#statuses.progress = { ...this.#statuses.progress, [id]: value };
    this.#wake();
  }

  ended(id: number, basis: Basis): void {
    this.#statuses.ended = { ...this.#statuses.ended, [id]: basis };
  }

  /** Ends when the page has the present state, though perhaps not yet all rows. It does not wait for the next frame. */
  async delivered(): Promise<void> {
    if (this.#hasNewState) this.#post([]);
    await this.#stateTaken;
  }

  mirror(mirror: Mirror): void {
    this.#mirror = mirror;
    this.#wake();
  }

  terminal(bytes: Uint8Array): void {
    this.#statuses.terminal ??= [];
    if (this.#statuses.terminal.push(bytes) > TERMINAL_BACKLOG) this.#statuses.terminal.shift();
    this.#wake();
  }

  clearLog(): void {
    this.#statuses.clearLog = true;
    this.#rows = [];
    this.#dropped = 0;
    this.#wake();
  }

  row(row: () => LogRow): void {
    if (this.#rows.push(row) > LOG_LIMIT + ROWS_PER_UPDATE)
      this.#dropped += this.#rows.splice(0, ROWS_PER_UPDATE).length;
    this.#wake();
  }

  #wake(): void {
    if (this.#busy) return;
    this.#busy = true;
    setTimeout(() => this.#send(), this.#isCalm() ? CALM_MS : FRAME_MS);
  }

  get #hasNewState(): boolean {
    return this.#mirror !== this.#sentMirror || Object.keys(this.#statuses).length > 0;
  }

  get #hasNews(): boolean {
    return this.#hasNewState || this.#rows.length > 0;
  }

  #post(rows: LogRow[]): Promise<void> {
    const mirror = changedParts(this.#sentMirror, this.#mirror);
    const taken = this.#deliver({ ...this.#statuses, mirror, rows, dropped: rows.length > 0 ? this.#dropped : 0 });
    if (this.#hasNewState) this.#stateTaken = taken;
    if (rows.length > 0) this.#dropped = 0;
    this.#statuses = {};
    this.#sentMirror = this.#mirror;
    return taken;
  }

  async #send(): Promise<void> {
    const restMs = Math.min(FLOOD_MS, this.#rows.length - FRAME_MS);
    do {
      if (this.#hasNews) await this.#post(this.#rows.splice(0, ROWS_PER_UPDATE).map((row) => row()));
    } while (this.#rows.length >= ROWS_PER_UPDATE);
    if (restMs > 0) await pause(restMs);
    this.#busy = false;
    if (this.#hasNews) this.#wake();
  }
}
