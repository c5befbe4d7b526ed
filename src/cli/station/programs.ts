import pLimit from "p-limit";
import { maskSecrets } from "../../diagnostics/known-secrets.ts";
import { Failure, messageOf } from "../../protocol/failure.ts";
import { decodeTextFile } from "../../protocol/text-file.ts";
import { formatSize } from "../../protocol/units.ts";
import type { AttemptRecord } from "../../provisioning/records/record.ts";
import type { FixtureProgram } from "../../provisioning/run/tests/test-kind.ts";
import { say } from "../output.ts";
import { givenSecrets } from "./given-secrets.ts";
import { namedPrograms, OUTPUT_LIMIT, type Program, programAt, runWith } from "./run-program.ts";

const RESULT_LIMIT_MS = 60_000;

function measurementsIn(printed: Uint8Array, { path }: Program): object {
  const advice = 'It must print its measurements, such as {"current": 41.5}. Other text belongs on stderr.';
  if (printed.length > OUTPUT_LIMIT)
    throw new Failure("input", `${path} printed more than ${formatSize(OUTPUT_LIMIT)}.`, advice);
  try {
    return Object(JSON.parse(decodeTextFile(printed) ?? ""));
  } catch {
    throw new Failure("input", `${path} did not print a JSON object.`, advice);
  }
}

function fixtureProgram(program: Program): FixtureProgram {
  return async (input, signal, { unitSecrets, expected }) => {
    const secrets = [...givenSecrets(), ...unitSecrets];
    const values = measurementsIn(await runWith(program, input, secrets, signal), program);
    const masked = (value: unknown): unknown =>
      typeof value === "string" && !expected.includes(value) ? maskSecrets(value, secrets) : value;
    return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, masked(value)]));
  };
}

export function fixturePrograms(given?: readonly string[]): Map<string, FixtureProgram> {
  return new Map(namedPrograms(given).map(([name, program]) => [name, fixtureProgram(program)]));
}

/** Hands each saved record to a program, one after another. A unit never waits for that. */
export class ResultProgram {
  readonly #program: Program;
  readonly #inTurn = pLimit(1);
  #failures = 0;

  constructor(path: string) {
    this.#program = programAt(path);
  }

  hand(record: AttemptRecord): void {
    void this.#inTurn(async () => {
      const limit = AbortSignal.timeout(RESULT_LIMIT_MS);
      await runWith(this.#program, record, givenSecrets(), limit).catch((error) => {
        this.#failures++;
        say(
          `Warning: --on-result did not take the record ${record.id}: ${limit.aborted ? "It did not end within a minute." : messageOf(error)}`,
        );
      });
    });
  }

  /** Waits for all, and says whether each was taken. */
  ended(): Promise<boolean> {
    return this.#inTurn(() => this.#failures === 0);
  }
}
