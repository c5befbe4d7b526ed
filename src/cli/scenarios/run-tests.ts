import { mkdir, readFile } from "node:fs/promises";
import { basename, dirname, extname, join, relative, resolve } from "node:path";
import { Failure, isFailure } from "../../protocol/failure.ts";
import { utf8 } from "../../protocol/text.ts";
import { durationOf } from "../../scenario/duration.ts";
import { type Discovery, explore, splitForStorms } from "../../scenario/explore/explore.ts";
import { withPaths, writeScenario } from "../../scenario/explore/write-scenario.ts";
import type { Scenario } from "../../scenario/load.ts";
import { readScenario } from "../../scenario/read.ts";
import { Coverage } from "../../scenario/reports/coverage.ts";
import { JUNIT_START, type TimedResult, toJunit } from "../../scenario/reports/junit.ts";
import {
  type BadFile,
  captureOf,
  failureInWords,
  type Result,
  reportOf,
  wearInWords,
} from "../../scenario/reports/result.ts";
import { type Run, type RunFailure, runSteps } from "../../scenario/run.ts";
import { counted } from "../../script/diagnostic.ts";
import { EXIT } from "../exit.ts";
import { beside } from "../input-file.ts";
import type { OutputOptions } from "../options.ts";
import { print, say } from "../output.ts";
import { agreeToReplace, writeOutput } from "../output-file.ts";
import { findFile } from "../script-file.ts";
import { whyNotWritten } from "../write-errors.ts";
import { findScenarios, loadScenarioFile } from "./scenario-files.ts";

export interface TestOptions extends OutputOptions {
  explore?: number;
  seed: number;
  out: string;
  junit?: string;
  coverage?: string;
  yes?: boolean;
}

/** One run of `wgm test`. */
class TestRun {
  readonly coverage = new Coverage();
  readonly #options: TestOptions;
  readonly #stems = new Set<string>();

  constructor(options: TestOptions) {
    this.#options = options;
  }

  async test(file: string): Promise<Result | BadFile> {
    let scenario: Scenario;
    try {
      scenario = await loadScenarioFile(file);
      if (this.#options.explore) splitForStorms(scenario);
    } catch (error) {
      if (!isFailure(error, "input")) throw error;
      return { file, outcome: "error", message: error.message };
    }
    const count = await this.#counterFor(scenario);
    const run = await runSteps(scenario, scenario.value.steps);
    count(run);
    const result: Result = {
      file,
      name: scenario.value.name,
      outcome: "pass",
      simulatedMs: run.simulatedMs,
      wear: run.wear,
    };
    if (run.failure)
      return { ...result, outcome: "fail", failure: await this.#save(this.#stemFor(file), run, scenario) };
    const { explore: storms, seed } = this.#options;
    if (!storms) return result;
    const found = await explore(scenario, { storms, seed, ran: count });
    if (!found) return { ...result, storms };
    return { ...result, outcome: "fail", storms: found.storm, failure: await this.#saveDiscovery(scenario, found) };
  }

  async #counterFor({ file, value, program }: Scenario): Promise<(run: Run) => void> {
    const folder = resolve(dirname(beside(file, value.script)));
    const paths = new Map<string, string>();
    for (const { file } of program.statements) paths.set(file, paths.get(file) ?? (await findFile(folder, file)));
    return ({ hits }) => this.coverage.add(program, hits, (file) => paths.get(file) as string);
  }

  /** Scenarios in different folders may have one name. */
  #stemFor(file: string, suffix = ""): string {
    const name = basename(file, extname(file)) + suffix;
    let stem = name;
    for (let count = 2; this.#stems.has(stem.toLowerCase()); count++) stem = `${name}-${count}`;
    this.#stems.add(stem.toLowerCase());
    return join(this.#options.out, stem);
  }

  /** The folder is for these files alone, so those of the last run are replaced. */
  async #write(path: string, content: string | Uint8Array): Promise<void> {
    await mkdir(dirname(path), { recursive: true }).catch((error) => {
      throw new Failure(
        "input",
        `Could not make the folder ${dirname(path)}: ${whyNotWritten(error)}.`,
        "Choose another with --out.",
      );
    });
    await writeOutput(path, content, { yes: true, secret: typeof content === "string" });
  }

  async #save(stem: string, run: Run, source: Pick<Scenario, "lineOf">): Promise<NonNullable<Result["failure"]>> {
    const failure = run.failure as RunFailure;
    const capture = `${stem}.pcapng`;
    await this.#write(capture, captureOf(failure));
    return { ...reportOf(failure, source.lineOf(["steps", failure.step])), capture };
  }

  async #saveDiscovery({ file, value }: Scenario, { storm, steps, run }: Discovery): Promise<Result["failure"]> {
    const { out, seed } = this.#options;
    const stem = this.#stemFor(file, `-storm-${storm}`);
    const moved = withPaths(value, (path) => relative(out, beside(file, path)).replaceAll("\\", "/"));
    const text = writeScenario({
      ...moved,
      name: `${value.name.slice(0, 160)} (storm ${storm} of seed ${seed})`,
      steps,
    });
    const scenario = `${stem}.yaml`;
    await this.#write(scenario, text);
    return { ...(await this.#save(stem, run, readScenario(utf8(text), scenario))), storm, scenario };
  }
}

function inWords(result: Result): string[] {
  const { outcome, name, file, simulatedMs, storms, failure } = result;
  const explored = storms && !failure ? ` It came back after each of ${counted(storms, "storm")}.` : "";
  return [
    `${outcome === "pass" ? "pass" : "FAIL"}  ${name} (${file})`,
    ...[
      `In ${durationOf(simulatedMs)}: ${wearInWords(result)}.${explored}`,
      ...(failure ? failureInWords(failure) : []),
    ].map((line) => `      ${line}`),
  ];
}

/** A report of an earlier run is replaced without a question, and any other file only with one. */
async function agreeToReport(path: string | undefined, start: string, options: TestOptions): Promise<void> {
  if (path === undefined) return;
  const old = await readFile(path, "utf8").catch(() => "");
  await agreeToReplace([path], { yes: options.yes || old.startsWith(start) });
}

export async function runTests(paths: readonly string[], options: TestOptions): Promise<void> {
  const files = await findScenarios(paths, options.out);
  await agreeToReport(options.junit, JUNIT_START, options);
  await agreeToReport(options.coverage, "TN:", options);
  const run = new TestRun(options);
  const results: TimedResult[] = [];
  for (const file of files) {
    const start = performance.now();
    const result = await run.test(file);
    results.push({ result, seconds: (performance.now() - start) / 1000 });
    if (result.outcome === "error") say(`wgm: ${result.message}`);
    print(options, result, result.outcome === "error" ? [] : inWords(result));
  }
  if (options.junit) await writeOutput(options.junit, toJunit(results), { yes: true });
  if (options.coverage) await writeOutput(options.coverage, run.coverage.toLcov(), { yes: true });

  const count = (outcome: string): number => results.filter(({ result }) => result.outcome === outcome).length;
  const { lines, run: ran } = run.coverage.totals;
  const bad = count("error") > 0 ? `, ${count("error")} could not be read` : "";
  say(
    `${count("pass")} passed, ${count("fail")} failed${bad}.${lines > 0 ? ` ${ran} of ${counted(lines, "line")} ran.` : ""}`,
  );
  if (count("error") > 0) process.exitCode = EXIT.usage;
  else if (count("fail") > 0) process.exitCode = EXIT.failed;
}
