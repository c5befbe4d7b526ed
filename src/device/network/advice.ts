import { Failure, isFailure } from "../../protocol/failure.ts";

/** A `catch` handler that gives some result codes better advice than their general one. */
export function advising(advice: Readonly<Record<number, string>>): (error: unknown) => never {
  return (error) => {
    if (!isFailure(error, "refused") || error.code === undefined) throw error;
    throw new Failure(error.kind, error.message, advice[error.code] ?? error.advice, error.code);
  };
}

export const NEEDS_A_NETWORK = "Join a network, or start an access point, first.";
