import { addSummary, formatDate, formatDateAndTime, spansDays } from "../protocol/describe.ts";
import { toRow } from "../protocol/row.ts";
import { byShape } from "../protocol/shape.ts";
import { toJson } from "../protocol/text.ts";
import { Phrase, type TextBuffer, textOf } from "../protocol/text-buffer.ts";
import { bySecond, formatTime } from "../protocol/time-of-day.ts";
import { latencyOf, type Traffic } from "../protocol/traffic.ts";
import type { OutputOptions } from "./options.ts";
import { say } from "./output.ts";

const ARROWS = { host: new Phrase("-> "), module: new Phrase("<- ") };
const JUNK = new Phrase("junk     ");
const headOf = byShape(
  ({ kind, name, slots }) => new Phrase(`${kind.padEnd(8)} ${name}${slots.length > 0 ? " " : ""}`),
);

export function addTrafficLine(
  out: TextBuffer,
  traffic: Traffic,
  { json, showSecrets = false }: OutputOptions,
  timeText = formatTime,
): void {
  if (json) {
    out.addLong(toJson(toRow(traffic, showSecrets))).add("\n");
    return;
  }
  const { message, at, from } = traffic;
  const latency = latencyOf(traffic);
  if (at !== undefined) out.add(timeText(at)).add(" ");
  out.addPhrase(from === "host" ? ARROWS.host : ARROWS.module).addPhrase(message ? headOf(message) : JUNK);
  addSummary(out, traffic, showSecrets);
  if (latency !== undefined) out.add(" (").addWhole(Math.round(latency)).add(" ms)");
  out.add("\n");
}

export function trafficLine(traffic: Traffic, options: OutputOptions, timeText = formatTime): string {
  return textOf((out) => addTrafficLine(out, traffic, options, timeText));
}

/** Words the times of one stream. Lines carry their date from the batch on in which a second day begins. */
export class LineTimes {
  #firstAt: number | undefined;
  #isDated: boolean;
  readonly #time = bySecond(formatTime);
  readonly #dateAndTime = bySecond(formatDateAndTime);

  /** Lines of JSON have their date anyway. */
  constructor({ json = false }: OutputOptions, isDated = false) {
    this.#isDated = json || isDated;
  }

  readonly text = (at: number): string => (this.#isDated ? this.#dateAndTime(at) : this.#time(at));

  /** Is given each batch before its lines are worded. */
  see(batch: readonly Traffic[]): void {
    const shownAt = this.#firstAt;
    this.#firstAt ??= batch[0]?.at;
    if (this.#isDated || !spansDays(this.#firstAt, batch.at(-1)?.at)) return;
    this.#isDated = true;
    if (shownAt !== undefined) say(`The lines without a date are of ${formatDate(shownAt)}.`);
  }
}
