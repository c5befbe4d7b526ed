import * as z from "zod";
import { text } from "../../profile/fields.ts";
import { type TestKind, testName } from "./test-kind.ts";

const schema = z.strictObject({
  test: z.literal("question"),
  name: testName,
  ask: text(200).describe("A question that the operator answers with yes or no."),
  expect: z.enum(["yes", "no"]).optional().describe("The answer that passes: yes if left out."),
});

export const question: TestKind<typeof schema, "answer"> = {
  schema,
  secrets: {},
  usesWifi: false,
  asks: true,
  subject: ({ ask }) => ask,
  name: ({ ask }) => ask,
  measures: ["answer"],
  async run(_device, { settings: { ask, expect = "yes" } }, measure, _signal, bench) {
    measure("answer", (await bench.ask(ask)) ? "yes" : "no", { equals: expect });
  },
};
