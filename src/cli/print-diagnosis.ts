import { type Diagnosis, describeListening, type Finding, LAYERS } from "../diagnostics/health/finding.ts";
import { harmless } from "../protocol/text.ts";
import { dateAndTime } from "../protocol/time-of-day.ts";
import type { OutputOptions } from "./options.ts";
import { print } from "./output.ts";

const STATUS_WORDS = { ok: "ok", warning: "WARNING", problem: "PROBLEM", "not-tested": "not tested" };

/** A bundle can bring findings of its own, whose text is a stranger's. */
function linesOf({ title, at, evidence, advice }: Finding): string[] {
  return [
    `    ${title}${at ? ` Last seen ${dateAndTime(at)}.` : ""}`,
    ...evidence.map(({ seq, text }) => `      ${seq ? `frame ${seq}: ` : ""}${text}`),
    `      Next: ${advice}`,
  ].map(harmless);
}

export function printDiagnosis(options: OutputOptions, { layers, earlier, listenedMs }: Diagnosis): void {
  for (const { layer, status, summary, findings } of layers) {
    if (!options.json)
      print(
        options,
        {},
        `${LAYERS[layer].padEnd(13)} ${STATUS_WORDS[status].padEnd(11)} ${harmless(summary)}`.trimEnd(),
      );
    for (const finding of findings) print(options, { kind: "finding", ...finding }, linesOf(finding));
  }
  if (earlier.length > 0 && !options.json) print(options, {}, "Earlier, and not seen since");
  for (const finding of earlier) print(options, { kind: "earlier", ...finding }, linesOf(finding));
  if (listenedMs !== undefined && !options.json) print(options, {}, describeListening(listenedMs));
}
