import { now } from "../../link/time.ts";
import { Failure } from "../../protocol/failure.ts";
import {
  describeLimits,
  describeValue,
  type Limits,
  type Measurement,
  type Outcome,
  type StepRecord,
  withinLimits,
} from "../records/record.ts";

/** The unit was judged, and is not good. */
export class UnitFault extends Failure {
  constructor(message: string, advice = "Set the unit aside.", code?: number) {
    super("failed", message, advice, code);
  }
}

/** Notes a value. One outside its limits fails the step when that ends. */
export type Measure = (name: string, value: Measurement["value"], limits?: Limits, unit?: string) => void;

/** Times the steps of one attempt, and keeps what they measure. */
export class Steps {
  readonly done: StepRecord[] = [];
  current = "Start";
  readonly #began: (name: string) => void;
  readonly #outcomeOf: (error: unknown) => Outcome;

  constructor(began: (name: string) => void, outcomeOf: (error: unknown) => Outcome) {
    this.#began = began;
    this.#outcomeOf = outcomeOf;
  }

  async run<Result>(name: string, work: (measure: Measure) => Promise<Result>): Promise<Result> {
    const start = now();
    const step: StepRecord = {
      name,
      outcome: "pass",
      startedAt: new Date().toISOString(),
      durationMs: 0,
      measurements: [],
    };
    this.current = name;
    this.done.push(step);
    try {
      this.#began(name);
      const result = await work((name, value, limits, unit) => {
        step.measurements.push({
          name,
          value,
          ...(unit && { unit }),
          ...(limits && { limits }),
          ok: withinLimits(value, limits),
        });
      });
      const bad = step.measurements.find(({ ok }) => !ok);
      if (bad)
        throw new UnitFault(
          `${name}: ${bad.name} is ${describeValue(bad)}, and must be ${describeLimits(bad.limits)}.`,
        );
      if (result === "skipped") step.outcome = "skipped";
      return result;
    } catch (error) {
      step.outcome = this.#outcomeOf(error);
      throw error;
    } finally {
      step.durationMs = Math.round(now() - start);
    }
  }
}
