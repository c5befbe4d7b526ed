import * as z from "zod";
import { Failure } from "../../../protocol/failure.ts";
import { limitErrors, limitsByName } from "./limits.ts";
import { type TestKind, testName } from "./test-kind.ts";

const schema = z.strictObject({
  test: z.literal("program"),
  name: testName,
  program: z
    .string()
    .regex(/^[\w-]{1,64}$/, "Give a name, and no path. The station says which program has that name.")
    .describe("The name under which the station allows it: wgm provision --program NAME=PATH."),
  limits: limitsByName,
});

export const program: TestKind<typeof schema, string> = {
  schema,
  secrets: {},
  usesWifi: false,
  program: ({ program }) => program,
  subject: ({ program }) => program,
  name: ({ program }) => `Program ${program}`,
  errors: ({ limits }) => limitErrors(limits),
  measures: ["program"],
  alsoMeasures: ({ limits }) => Object.keys(limits),
  async run(_device, { settings }, measure, _signal, bench) {
    const expected = Object.values(settings.limits).map(({ equals }) => equals);
    const values = await bench.runProgram(settings.program, expected);
    measure("program", settings.program);
    for (const [name, { unit, ...limits }] of Object.entries(settings.limits)) {
      const value = values[name];
      if (typeof value === "number" && !Number.isFinite(value))
        throw new Failure(
          "input",
          `The program ${settings.program} gave no finite number for ${name}.`,
          "Check the fixture and its program.",
        );
      // One that is left out stays owed, which is an error of the fixture and no failure of the unit.
      if (value === null || ["number", "string", "boolean"].includes(typeof value))
        measure(name, value as number | string | boolean | null, limits, unit);
    }
  },
};
