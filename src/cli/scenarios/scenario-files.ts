import { readdir, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { Failure, ignoring } from "../../protocol/failure.ts";
import { decodeTextFile } from "../../protocol/text-file.ts";
import { SCENARIO_LIMIT } from "../../scenario/limits.ts";
import { loadScenario, loadSurroundings, type Scenario, type Start } from "../../scenario/load.ts";
import { readScenario, readSurroundings } from "../../scenario/read.ts";
import { looksLikeScenario } from "../../scenario/recognise.ts";
import type { Supplies } from "../../scenario/supplies.ts";
import { compileScript } from "../../script/check/check.ts";
import { beside, readInput } from "../input-file.ts";
import { loadScriptFile } from "../script-file.ts";

const readScenarioFile = (file: string): Promise<Uint8Array> => readInput(file, SCENARIO_LIMIT, "A scenario");

/** A YAML file that cannot be read may be a scenario, and is reported as a bad one. */
async function isScenario(file: string): Promise<boolean> {
  const bytes = await readScenarioFile(file).catch(ignoring("input"));
  return bytes ? looksLikeScenario(decodeTextFile(bytes) ?? "") : !/\.json$/i.test(file);
}

async function scenariosIn(folder: string, skipped: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => {
    throw new Failure("input", `Could not read the folder ${folder}.`);
  });
  const files: string[] = [];
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = join(folder, entry.name);
    if (entry.name.startsWith(".") || entry.name === "node_modules" || resolve(path) === skipped) continue;
    if (entry.isDirectory()) files.push(...(await scenariosIn(path, skipped)));
    else if (/\.(ya?ml|json)$/i.test(path) && (await isScenario(path))) files.push(path);
  }
  return files;
}

/** The files that are named, and the scenarios below each folder, apart from those in the folder `skipped`. */
export async function findScenarios(paths: readonly string[], skipped: string): Promise<string[]> {
  const files = new Map<string, string>();
  for (const path of paths) {
    const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
    const found = isFolder ? await scenariosIn(path, resolve(skipped)) : [path];
    if (found.length === 0)
      throw new Failure(
        "input",
        `There is no scenario in ${path}.`,
        'A scenario is a YAML file with the line "scenario: 1".',
      );
    for (const file of found) files.set(resolve(file), file);
  }
  return [...files.values()];
}

function suppliesBeside(file: string): Supplies {
  return {
    program: async (path) => compileScript(await loadScriptFile(beside(file, path))),
    readFile: (path, limit, what) => readInput(beside(file, path), limit, what),
    secret(name) {
      const secret = process.env[name];
      if (secret) return secret;
      throw new Failure("input", `The profile needs the secret ${name}.`, `Set the environment variable ${name}.`);
    },
  };
}

export async function loadScenarioFile(file: string): Promise<Scenario> {
  return loadScenario(readScenario(await readScenarioFile(file), file), suppliesBeside(file));
}

export async function loadWorldFile(file: string): Promise<Start> {
  return loadSurroundings(readSurroundings(await readScenarioFile(file), file), suppliesBeside(file));
}
