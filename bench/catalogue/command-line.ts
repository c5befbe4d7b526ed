import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { pressCtrlC, spawnWgm } from "../../e2e/support/wgm.ts";
import { makeProgram } from "../../src/cli/program.ts";
import { aboutJob, JOB_NAMES } from "../../src/jobs/catalogue.ts";
import { splitWords } from "../../src/protocol/command-line.ts";
import { airActions } from "../../src/simulator/actions/air.ts";
import { listening, ON_A_FREE_PORT } from "../../test-support/ledger-process.ts";
import { commandsUnder, examplesOf } from "../../test-support/subcommands.ts";
import { crowdedModule } from "./crowded-module.ts";
import { LINES, NOT_TIMED } from "./lines.ts";
import { isWanted, SCALES } from "./sizes.ts";

const LIMIT_MS = 120_000;
/** Makes a process say how much processor time it has used. */
const TELL_USAGE = `--import=data:text/javascript,${encodeURIComponent(
  'process.on("exit", () => process.stderr.write("used " + (process.cpuUsage().user + process.cpuUsage().system)))',
)}`;

/** What a line can name with a dollar sign. */
const VALUES = {
  module: ({ module }) => module.url,
  service: ({ service }) => service.url,
  fingerprint: ({ module }) => Buffer.from(module.simulator.flash.certificates[0].fingerprint).toString("hex"),
};

/** A subcommand is timed with its first example, unless `LINES` has lines with a larger input. */
function casesOf(path, command) {
  const { after = [], untilStopped } =
    JOB_NAMES.map((name) => aboutJob(name).subcommand).find((each) => each.path === path) ?? {};
  const lines = [LINES[path] ?? examplesOf(path, command)[0]].flat();
  return lines
    .map((each) => ({ before: after, ...(typeof each === "string" ? { line: each } : each) }))
    .map((each) => ({
      ...each,
      line:
        each.line.replace(untilStopped ? / --(port|for) \S+/g : / --port \S+/g, "") +
        (untilStopped ? " --for 0.1" : ""),
    }));
}

/** A folder of inputs and a shared ledger, in which one subcommand after the other is run. */
async function openSite(scale, folder, commands) {
  const home = { HOME: folder, USERPROFILE: folder };
  const service = await listening(spawnWgm([...ON_A_FREE_PORT, "--data", "shared"], home, [], folder));

  function aimed(line, module) {
    const words = splitWords(line.replace(/\$(\w+)/g, (_, name) => VALUES[name]({ module, service })));
    const [path, command] = commands.findLast(([path]) => `${line} `.startsWith(`${path} `));
    const lacks = (long) => command.options.some((option) => option.long === long) && !words.includes(long);
    return [
      ...words,
      ...(lacks("--port") && !/^(serve|simulate|diff)|--capture/.test(line) ? ["--port", module.url] : []),
      ...(lacks("--ledger") && path.startsWith("ledger ") ? ["--ledger", service.url] : []),
      ...(lacks("--yes") ? ["--yes"] : []),
    ];
  }

  async function run({ line, input, isServer, status = isServer ? [0, null] : 0 }, module) {
    const words = aimed(line, module);
    const start = performance.now();
    const child = spawnWgm(words, { ...home, WGM_TOKEN: service.adminToken }, [TELL_USAGE], folder);
    child.stdin.on("error", () => {}).end(input && readFileSync(join(folder, input)));
    child.stdout.on("data", () => isServer && !child.killed && pressCtrlC(child));
    const limit = setTimeout(() => child.kill("SIGKILL"), LIMIT_MS);
    const [stderr, [code]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
    const ms = performance.now() - start;
    clearTimeout(limit);
    const said = Buffer.concat(stderr).toString();
    expect.soft([status].flat(), `wgm ${line} at size ${scale}: ${said.slice(-400)}`).toContain(code);
    return { ms, usedMs: Number(/used (\d+)$/.exec(said)?.[1]) / 1000 };
  }

  return {
    async time({ before, ...wanted }) {
      const module = await crowdedModule(scale);
      for (const line of before) await run({ line }, module);
      airActions.pressWps(module.simulator, "02:1a:11:00:00:01");
      const { onAir, clients } = module.simulator.firmware.accessPoint;
      if (onAir && onAir !== "group") clients.admit("02:c1:00:00:00:01");
      return run(wanted, module).finally(module.close);
    },
    close: () => service.stop(),
  };
}

/** Times each subcommand of the built `wgm` in both sizes. */
export async function timeSubcommands(folders) {
  const commands = commandsUnder(await makeProgram());
  const sites = await Promise.all(SCALES.map((scale, index) => openSite(scale, folders[index], commands)));
  const starts = [];
  while (starts.length < 5) starts.push((await sites[0].time({ before: [], line: "system hello" })).ms);
  const rows = [];
  const order = Object.keys(LINES);
  const wanted = commands.filter(([path]) => !(path in NOT_TIMED) && isWanted(path));
  for (const [path, command] of wanted.toSorted(([one], [other]) => order.indexOf(one) - order.indexOf(other)))
    for (const each of casesOf(path, command)) {
      const small = await sites[0].time(each);
      const large = await sites[1].time(each);
      const remark = `processor ${small.usedMs.toFixed(0)} and ${large.usedMs.toFixed(0)}`;
      rows.push({ name: `wgm ${each.line}`, ms: [small.ms, large.ms], startMs: Math.min(...starts), remark });
    }
  for (const site of sites) await site.close();
  return rows;
}
