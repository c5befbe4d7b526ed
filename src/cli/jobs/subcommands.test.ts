import { expect, test } from "vitest";
import { moduleAfter } from "../../../test-support/module-after.ts";
import { onFakeClock } from "../../../test-support/rig.ts";
import { runWgm } from "../../../test-support/run-wgm.ts";
import { aboutJob, JOB_NAMES } from "../../jobs/catalogue.ts";
import { makeProgram } from "../program.ts";

onFakeClock();

function pathsUnder(command, words = []) {
  return command.commands.flatMap((each) => [
    [...words, each.name()].join(" "),
    ...pathsUnder(each, [...words, each.name()]),
  ]);
}

const PATHS = pathsUnder(await makeProgram());
const SUBCOMMANDS = JOB_NAMES.map((name) => aboutJob(name).subcommand);
const OWN = SUBCOMMANDS.filter(({ path }) => path);

test("every job has a subcommand, is part of one, or says why it has none", () => {
  const isServed = ({ path, partOf, none }) => (none ? /^\S+( \S+){3,}\.$/.test(none) : PATHS.includes(path ?? partOf));
  expect(JOB_NAMES.filter((name) => !isServed(aboutJob(name).subcommand))).toEqual([]);
});

test("no two jobs claim one subcommand", () => {
  const paths = OWN.map(({ path }) => path);
  expect(paths).toEqual([...new Set(paths)]);
});

test.each(["", ...PATHS])("wgm %s has help with examples", async (path) => {
  const { status, stdout } = await runWgm(`${path} --help`);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^Usage: .*\n\n\S.*\nExamples:\n {2}\S/s)]);
});

const EXAMPLES = OWN.flatMap(({ path, examples, after = [] }) => examples.map((rest) => [`${path} ${rest}`, after]));

test.each(EXAMPLES)("the example wgm %s works, also as JSON", async (line, after) => {
  const simulator = await moduleAfter(after);
  expect(await runWgm(`${line} --port sim`, { simulator })).toMatchObject({ status: 0 });
  const { status, rows } = await runWgm(`${line} --port sim --json`, { simulator: await moduleAfter(after) });
  expect([status, rows().filter((row) => row?.constructor !== Object)]).toEqual([0, []]);
});
