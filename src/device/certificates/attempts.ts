import { Failure, isFailure } from "../../protocol/failure.ts";

const ATTEMPTS = 3;

/** Starts the work afresh when a response is lost, a bounded number of times. */
export async function despiteSilence<Value>(work: (isRepeat: boolean) => Promise<Value>): Promise<Value> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work(attempt > 1);
    } catch (error) {
      if (attempt === ATTEMPTS || !isFailure(error, "silent")) throw error;
    }
  }
}

export function isRefusal(error: unknown, code: number): boolean {
  return isFailure(error, "refused") && error.code === code;
}

/** A `catch` handler that puts a refusal with one of these codes into the job's own words. */
export function wording(words: Record<number, [message: string, advice: string]>): (error: unknown) => never {
  return (error) => {
    if (!isFailure(error, "refused")) throw error;
    const known = words[error.code ?? 0];
    throw known ? new Failure("refused", ...known, error.code) : error;
  };
}

/** A `catch` handler that says where a broken link or a restart has left the job. */
export function interrupted(outcome: string, next: string): (error: unknown) => never {
  return (error) => {
    if (!isFailure(error, "port", "silent", "rebooted")) throw error;
    throw new Failure(error.kind, `${outcome} ${error.message}`, `${error.advice ?? ""} ${next}`.trim());
  };
}
