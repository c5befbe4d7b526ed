import { onAbort } from "../../link/time.ts";
import { messageOf } from "../../protocol/failure.ts";
import { type LabelJob, type PrintedLabel, printLabel } from "../label/print.ts";
import type { AttemptRecord } from "../records/record.ts";
import type { Tile } from "./tile.ts";

export type LabelChoice = "again" | "give-up";

interface LabellingRules {
  /** Somebody is there to have a label printed again after the printer has failed. */
  canChoose: boolean;
  aborting: AbortSignal;
  show(state: Pick<Tile & { phase: "label" }, "state" | "problem">): void;
}

/** Gets one unit that has passed its label, and has that scanned back if the profile says so. */
export class Labelling {
  readonly #job: LabelJob;
  readonly #rules: LabellingRules;
  #printed: PrintedLabel | undefined;
  #decide: ((choice: LabelChoice | "scanned") => void) | undefined;

  constructor(job: LabelJob, rules: LabellingRules) {
    this.#job = job;
    this.#rules = rules;
  }

  get awaitsScan(): boolean {
    return this.#printed !== undefined && this.#decide !== undefined;
  }

  /** Whether the text was the one that it waited for. */
  scan(text: string): boolean {
    const isOwn = this.awaitsScan && (this.#printed as PrintedLabel).hasCode(text);
    if (isOwn) this.#decide?.("scanned");
    return isOwn;
  }

  choose(choice: LabelChoice): void {
    this.#decide?.(choice);
  }

  /** Gives what is wrong with the unit's label, if anything. It never throws, since the pass stands. */
  async run({ unit }: AttemptRecord): Promise<string | undefined> {
    for (let reason: string | undefined; ; reason = "The operator asked for it at the unit's tile.") {
      this.#printed = undefined;
      this.#rules.show({ state: "printing" });
      try {
        this.#printed = await printLabel(this.#job, unit, reason);
        if (!this.#job.profile.label?.scanBack) return undefined;
        const choice = await this.#waitIn({ state: "scan" });
        if (choice === "give-up") return "Its label was not scanned back.";
        if (choice === "scanned") return void (await this.#printed.noteScanned());
      } catch (error) {
        this.#printed = undefined;
        const problem = messageOf(error);
        if (!this.#rules.canChoose || (await this.#waitIn({ state: "failed", problem })) !== "again") return problem;
      }
    }
  }

  async #waitIn(state: Parameters<LabellingRules["show"]>[0]): Promise<LabelChoice | "scanned"> {
    let stop: (() => void) | undefined;
    return new Promise<LabelChoice | "scanned">((resolve) => {
      this.#decide = (choice) => {
        this.#decide = undefined;
        resolve(choice);
      };
      stop = onAbort(this.#rules.aborting, () => this.choose("give-up"));
      this.#rules.show(state);
    }).finally(() => stop?.());
  }
}
