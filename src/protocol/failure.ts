/**
 * - `input`: what the user gave is wrong, and nothing was sent.
 * - `refused`: the module answered with an error.
 * - `failed`: a job did not reach its goal.
 * - `rebooted`: the module restarted in the middle of it.
 * - `silent`: the module did not answer.
 * - `port`: the port cannot be opened, or was lost.
 */
export type FailureKind = "input" | "refused" | "failed" | "rebooted" | "silent" | "port" | "cancelled";

/** A failure as plain data, fit to cross a thread or to be printed as JSON. */
export interface Problem {
  kind: FailureKind;
  /** What happened. */
  message: string;
  /** What to do next. */
  advice?: string;
  /** The module's result code, when it gave one. */
  code?: number;
}

/** The one error type of every layer. Anything else that is thrown is a bug. */
export class Failure extends Error implements Problem {
  override readonly name = "Failure";
  readonly kind: FailureKind;
  readonly advice?: string;
  readonly code?: number;

  constructor(kind: FailureKind, message: string, advice?: string, code?: number) {
    super(message);
    this.kind = kind;
    this.advice = advice;
    this.code = code;
  }
}

export function isFailure(error: unknown, ...kinds: FailureKind[]): error is Failure {
  return error instanceof Failure && kinds.includes(error.kind);
}

/** A `catch` handler that lets failures of the given kinds pass, and rethrows all else. */
export function ignoring(...kinds: FailureKind[]): (error: unknown) => undefined {
  return (error) => {
    if (!isFailure(error, ...kinds)) throw error;
  };
}

export function cancelled(): Failure {
  return new Failure("cancelled", "Cancelled.");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function toProblem(error: unknown): Problem {
  if (!(error instanceof Failure)) {
    return { kind: "failed", message: messageOf(error), advice: "This is a fault in WGM Console. Please report it." };
  }
  return { kind: error.kind, message: error.message, advice: error.advice, code: error.code };
}
