import type * as z from "zod";
import type { KeyRequest } from "../../../device/certificates/add.ts";
import type { Device } from "../../../device/device.ts";
import type { Board } from "../../../device/hardware/board.ts";
import { type Note, text } from "../../profile/fields.ts";
import type { Slot } from "../../profile/slots.ts";
import type { Measure } from "../step-log.ts";

export const testName = text(80).optional().describe("The step's name in records.");

/** A field that columns and secrets can fill. */
export interface FilledField {
  kind: Slot["kind"];
  /** No refusal repeats the text of a secret. */
  read(text: string): Uint8Array;
}

/** One test of a profile, for one roster row. */
export interface UnitTest<Settings = AnyTest> {
  name: string;
  settings: Settings;
  /** The value of each of its kind's `secrets`, unless the profile leaves that field out. */
  filled: Partial<Record<string, Uint8Array>>;
}

export interface AnyTest {
  test: string;
  name?: string;
  id?: string;
}

/** What a fixture's program is told of the unit. It holds no secret. */
export interface ProgramInput {
  port: string;
  serial: string | null;
  mac: string | null;
  values: Record<string, string>;
}

/** For masking what a program prints. The program is not told of it. */
export interface Masking {
  unitSecrets: readonly string[];
  /** Values that the profile itself names, and which so are no secrets. */
  expected: readonly unknown[];
}

export type FixtureProgram = (
  input: ProgramInput,
  signal: AbortSignal,
  masking: Masking,
) => Promise<Record<string, unknown>>;

/** What a test can use beside the module. */
export interface Bench {
  /** The key that the station has made for the unit. */
  identityKey?: KeyRequest;
  /** Has the radio on as a client, and idle. It is for a test that `usesWifi`. */
  asIdleClient(): Promise<void>;
  warn(message: string): void;
  /** Puts a question to the operator, and gives true for yes. */
  ask(question: string): Promise<boolean>;
  runProgram(name: string, expected: Masking["expected"]): Promise<Record<string, unknown>>;
}

/** One kind of test. Its schema must have `test`, with the kind's name, and `name`. */
export interface TestKind<Schema extends z.ZodObject, Measured extends string, Settings = z.infer<Schema>> {
  schema: Schema;
  /** The settings with each name from the list of pins replaced by its pin. It refuses a protected one. */
  onBoard?(settings: Settings, board: Board): Settings;
  /** Each field that columns and secrets can fill, and whether it must or must not hold a secret. */
  secrets: Record<string, FilledField>;
  /** It may store the operating mode, and the name and password of a network. */
  usesWifi: boolean;
  /** It asks the operator, so somebody must be there to answer. */
  asks?: true;
  /** The name of the fixture's program that it runs, which the station must allow. */
  program?(settings: Settings): string;
  /** The server that it connects to. A health check of the product tries the same one. */
  server?(settings: Settings): { host: string; port: number; tls: boolean; serverName?: string };
  /** Whether it must not run again after a response that was lost or in doubt. */
  runsOnce?(settings: Settings): boolean;
  /** What it looks at. The step's id is made of this, and so stays when the test is renamed, moved or given new limits. */
  subject(settings: Settings): string;
  /** For a test that the profile gives no name. */
  name(settings: Settings): string;
  /** What is wrong although it fits the schema. */
  errors?(settings: Settings): Iterable<Note>;
  /** The attempt is an error unless all are measured, and one of them against a limit. */
  measures: readonly [Measured, ...Measured[]];
  /** The measurements that the profile itself names. They are owed too. */
  alsoMeasures?(settings: Settings): string[];
  run(
    device: Device,
    test: UnitTest<Settings>,
    measure: Measure<Measured>,
    signal: AbortSignal,
    bench: Bench,
  ): Promise<void>;
}
