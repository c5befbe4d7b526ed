import { Uncertain } from "../link/exchange.ts";
import { type FailureKind, toProblem } from "../protocol/failure.ts";
import { formatResult } from "../protocol/results.ts";
import { EXIT } from "./exit.ts";
import { say } from "./output.ts";

const EXIT_BY_KIND: Record<FailureKind, number> = {
  input: EXIT.usage,
  refused: EXIT.failed,
  failed: EXIT.failed,
  rebooted: EXIT.failed,
  cancelled: EXIT.failed,
  silent: EXIT.noModule,
  port: EXIT.noModule,
};

/** Says what happened and what to do next, and gives the exit status. */
export function reportFailure(error: unknown): number {
  const { kind, message, advice, code } = toProblem(error);
  say(`wgm: ${message}${code === undefined ? "" : ` (${formatResult(code)})`}`);
  if (advice) say(advice);
  // Only the outcome is unknown: there is a module, and it answers.
  return error instanceof Uncertain ? EXIT.failed : EXIT_BY_KIND[kind];
}
