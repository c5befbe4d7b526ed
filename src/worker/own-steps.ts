import type { Interruption } from "../device/jobs/interruptions.ts";
import { aboutJob, type JobName } from "../jobs/catalogue.ts";
import { now } from "../link/time.ts";
import { Failure, isFailure } from "../protocol/failure.ts";

/** A step's last events, such as a socket's closing, can come after the step has ended. */
const AFTERMATH_MS = 1000;

/** Knows the user's own steps that cut other jobs short, so that these are not reported as faults of the module. */
export class OwnSteps {
  #last: (Interruption & { order: number; until: number }) | undefined;
  #count = 0;

  /** Runs a job. If a step that began later has made it fail, it ends as cancelled, and says why. */
  around<Output>(name: JobName, input: unknown, work: () => Promise<Output>): Promise<Output> {
    const taken = this.take(aboutJob(name).interrupts?.(input), work);
    const order = this.#count;
    return taken.catch((error) => Promise.reject(this.#explained(name, order, error)));
  }

  /** Runs any work of the user's, and notes it if it interrupts others. */
  async take<Output>(interruption: Interruption | undefined, work: () => Promise<Output>): Promise<Output> {
    const order = ++this.#count;
    const step = interruption && { ...interruption, order, until: Number.POSITIVE_INFINITY };
    this.#last = step ?? this.#last;
    try {
      const output = await work();
      if (step) step.until = now() + AFTERMATH_MS;
      return output;
    } catch (error) {
      if (step) step.until = 0;
      throw error;
    }
  }

  #explained(name: JobName, order: number, error: unknown): unknown {
    const step = this.#last;
    if (!step || step.order <= order || now() > step.until) return error;
    if (!(error instanceof Failure) || isFailure(error, "input", "cancelled")) return error;
    const { dependsOn, overwrites } = aboutJob(name);
    if (step.ends !== "boot" && !dependsOn.includes(step.ends)) return error;
    const advice = overwrites ? "What it was writing may be incomplete. Run it again." : undefined;
    return new Failure("cancelled", `This was stopped, because ${step.because}.`, advice);
  }
}
