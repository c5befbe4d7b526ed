import type { ScriptState } from "../device/script/debugging.ts";
import { baseName } from "../protocol/base-name.ts";
import { Failure } from "../protocol/failure.ts";
import { durationOf } from "../scenario/duration.ts";
import { SCENARIO_LIMIT } from "../scenario/limits.ts";
import { loadScenario } from "../scenario/load.ts";
import { readScenario } from "../scenario/read.ts";
import { captureOf, failureInWords, reportOf, wearInWords } from "../scenario/reports/result.ts";
import { standstillOf } from "../scenario/reports/standstill.ts";
import { runSteps } from "../scenario/run.ts";
import type { Supplies } from "../scenario/supplies.ts";
import { compileScript } from "../script/check/check.ts";
import { type Project, withinProject } from "../script/project.ts";
import type { Line } from "../script/run/stepper.ts";
import { readFile } from "./chosen-file.ts";

export interface ScenarioOutcome {
  name: string;
  /** The simulated time and the wear, in words. */
  summary: string;
  lines: number;
  neverRan: Line[];
  failure?: { words: string; frames: string[]; capture: Uint8Array; standstill: ScriptState | undefined };
}

/** Runs the scenario at `path` on the editor's script. `files` are those that the user chose, by their paths. */
export async function runInPage(
  project: Project,
  files: ReadonlyMap<string, File>,
  path: string,
): Promise<ScenarioOutcome> {
  const supplies: Supplies = {
    program: async () => compileScript(project),
    async readFile(named, limit, what) {
      // Files that are chosen one by one have no folders.
      const file = files.get(withinProject(`${path}/../${named}`) ?? "") ?? files.get(baseName(named));
      if (file) return readFile(file, limit, what);
      throw new Failure(
        "input",
        `${named} is not among the chosen files.`,
        "Open the folder that holds the scenario and its files.",
      );
    },
    secret(name) {
      throw new Failure(
        "input",
        `The profile needs the secret ${name}, which a scenario can get only on the command line.`,
      );
    },
  };
  const source = readScenario(await readFile(files.get(path) as File, SCENARIO_LIMIT, "A scenario"), path);
  const scenario = await loadScenario(source, supplies);
  const run = await runSteps(scenario, scenario.value.steps);
  const { statements } = scenario.program;
  const outcome = {
    name: scenario.value.name,
    summary: `In ${durationOf(run.simulatedMs)}: ${wearInWords(run)}.`,
    lines: statements.length,
    neverRan: statements.filter((_, index) => run.hits[index] === 0).map(({ file, line }) => ({ file, line })),
  };
  if (!run.failure) return outcome;
  const report = reportOf(run.failure, scenario.lineOf(["steps", run.failure.step]));
  const words = failureInWords({ ...report, frames: [] }).join(" ");
  return {
    ...outcome,
    failure: { words, frames: report.frames, capture: captureOf(run.failure), standstill: standstillOf(run.failure) },
  };
}
