import * as z from "zod";
import type { StepHeading } from "../step-log.ts";
import { adc } from "./adc.ts";
import { command } from "./command.ts";
import { connect } from "./connect.ts";
import { gpio } from "./gpio.ts";
import { i2c } from "./i2c.ts";
import { join } from "./join.ts";
import { network } from "./network.ts";
import { program } from "./program.ts";
import { question } from "./question.ts";
import type { AnyTest, FilledField, TestKind } from "./test-kind.ts";

/** The profile's schema is made from this list, so it has no kind of test that cannot run. */
const KINDS = [network, join, gpio, adc, i2c, connect, command, question, program] as const;

export type Test = z.infer<(typeof KINDS)[number]["schema"]> & Pick<AnyTest, "id">;
type AnyKind = TestKind<z.ZodObject, string, AnyTest>;

const BY_NAME = new Map<string, AnyKind>(KINDS.map((kind) => [kind.schema.shape.test.value, kind]));

const NAMES = [...BY_NAME.keys()];
const CHOOSE = `Choose ${NAMES.slice(0, -1).join(", ")} or ${NAMES.at(-1)}.`;

const id = z
  .string()
  .regex(/^[\w-]{1,64}$/, "Use up to 64 letters, digits, - and _.")
  .optional()
  .describe("Names the test in records. It stays the same when other fields of the test change.");

const SCHEMAS: z.ZodObject[] = [...BY_NAME.values()].map(({ schema }) => schema.extend({ id }));

export const TEST = z.discriminatedUnion("test", SCHEMAS as [z.ZodObject], CHOOSE) as z.ZodType as z.ZodType<Test>;

export function kindOf({ test }: AnyTest): AnyKind {
  return BY_NAME.get(test) as AnyKind;
}

/** The fields of a test that columns and secrets can fill, as the profile has them. */
export function templatesOf(test: Test): (FilledField & { field: string; template: string })[] {
  return Object.entries(kindOf(test).secrets).flatMap(([field, filled]) => {
    const template = (test as Record<string, unknown>)[field];
    return typeof template === "string" && template ? [{ ...filled, field, template }] : [];
  });
}

/** Each test's id and name. No two tests have the same of either. */
export function headingsOf(tests: readonly Test[]): (StepHeading & { settings: Test })[] {
  const names = tests.map((test) => test.name ?? kindOf(test).name(test));
  const ids = tests.map((test) => `test.${test.id ?? `${test.test}.${kindOf(test).subject(test)}`}`);
  return tests.map((settings, index) => {
    const [name, id] = [names[index] as string, ids[index] as string];
    const earlier = ids.slice(0, index).filter((other) => other === id).length;
    return {
      settings,
      id: earlier > 0 ? `${id}#${earlier + 1}` : id,
      name: names.indexOf(name) < index ? `${name} (test ${index + 1})` : name,
    };
  });
}
