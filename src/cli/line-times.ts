import { formatDate, formatDateAndTime, spansDays } from "../protocol/describe.ts";
import { Phrase, type TextBuffer } from "../protocol/text-buffer.ts";
import { formatTime } from "../protocol/time-of-day.ts";
import type { Traffic } from "../protocol/traffic.ts";
import type { OutputOptions } from "./options.ts";
import { say } from "./output.ts";

export type AddTime = (out: TextBuffer, at: number) => void;

const MINUTE_MS = 60_000;

/** Speeds up a `format` for times that follow each other: it is asked once for each minute. Its text ends like `07.250`. */
function byMinute(format: (at: number) => string): AddTime {
  let minute = Number.NaN;
  let lead = new Phrase("");
  return (out, at) => {
    const whole = Math.trunc(at);
    if (!(whole >= minute && whole < minute + MINUTE_MS)) {
      const text = format(whole);
      lead = new Phrase(text.slice(0, -6));
      minute = whole - Number(text.slice(-6).replace(".", ""));
    }
    const ms = (whole - minute) | 0;
    const seconds = (ms / 1000) | 0;
    const rest = ms % 1000;
    out.addPhrase(lead).addDigits(seconds, 2).addCharacter(".").addDigits(rest, 3);
  };
}

/** Words the times of one stream. Lines carry their date from the batch on in which a second day begins. */
export class LineTimes {
  #firstAt: number | undefined;
  #isDated: boolean;
  readonly #time = byMinute(formatTime);
  readonly #dateAndTime = byMinute(formatDateAndTime);

  /** Lines of JSON have their date anyway. */
  constructor({ json = false }: OutputOptions, isDated = false) {
    this.#isDated = json || isDated;
  }

  /** How the times of the present batch are worded. */
  get add(): AddTime {
    return this.#isDated ? this.#dateAndTime : this.#time;
  }

  /** Is given each batch before its lines are worded. */
  see(batch: readonly Traffic[]): void {
    const shownAt = this.#firstAt;
    this.#firstAt ??= batch[0]?.at;
    if (this.#isDated || !spansDays(this.#firstAt, batch.at(-1)?.at)) return;
    this.#isDated = true;
    if (shownAt !== undefined) say(`The lines without a date are of ${formatDate(shownAt)}.`);
  }
}
