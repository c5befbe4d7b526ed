import { harmless } from "../protocol/text.ts";
import { say } from "./output.ts";

/** Progress on stderr: one line that is rewritten at a terminal, and a line now and then in a log. */
export class ProgressLine {
  readonly #everyMs = process.stderr.isTTY ? 100 : 5000;
  #subject: string | undefined;
  #shownAt = 0;

  /** A new subject always shows, on a line of its own. `detail` is asked for only when it will be shown. */
  show(subject: string, detail: () => string = () => ""): void {
    if (subject === this.#subject && performance.now() - this.#shownAt < this.#everyMs) return;
    if (subject !== this.#subject) this.end();
    this.#subject = subject;
    this.#shownAt = performance.now();
    const line = `${subject} ${detail()}`.trim();
    if (process.stderr.isTTY) process.stderr.write(`\r${harmless(line)}\x1b[K`);
    else say(line);
  }

  end(): void {
    if (this.#subject !== undefined && process.stderr.isTTY) process.stderr.write("\n");
    this.#subject = undefined;
  }
}
