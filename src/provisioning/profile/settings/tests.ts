import * as z from "zod";
import { kindOf, TEST, templatesOf } from "../../run/tests/list.ts";
import type { Note } from "../fields.ts";
import { slotFor } from "../slots.ts";
import type { ParsedProfile, Settings } from "./settings.ts";

const FIELDS = {
  tests: z.array(TEST).max(256).optional(),
  allTests: z
    .boolean()
    .optional()
    .describe("Go on with the other tests after one has failed, so that repair sees them all."),
};

function* errors({ profile: { tests = [] } }: ParsedProfile<typeof FIELDS>): Generator<Note> {
  for (const [index, test] of tests.entries()) {
    for (const [path, message] of kindOf(test).errors?.(test) ?? []) yield [["tests", index, ...path], message];
    if (test.id && tests.findIndex(({ id }) => id === test.id) < index)
      yield [["tests", index, "id"], "Another test has this id."];
  }
}

export const TEST_SETTINGS: Settings<typeof FIELDS> = {
  fields: FIELDS,
  secrets: ({ profile }) =>
    (profile.tests ?? []).flatMap((test, index) =>
      templatesOf(test).flatMap(({ field, kind, template }) => slotFor(kind, template, "tests", index, field)),
    ),
  errors,
};
