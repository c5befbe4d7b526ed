import type { Command } from "commander";
import type { OwnSubcommand } from "../../device/jobs/declare.ts";
import { aboutJob, JOB_NAMES, type JobInput, type JobName } from "../../jobs/catalogue.ts";
import { onAbort } from "../../link/time.ts";
import { isFailure } from "../../protocol/failure.ts";
import { examples, type PortOptions, positiveNumber, withPortOptions } from "../options.ts";
import { ProgressLine } from "../progress-line.ts";
import { outputLoss } from "../readers.ts";
import { addForm } from "./form-options.ts";
import type { Printer, Printers } from "./printer.ts";
import { GROUPS, PRINTERS } from "./printers.ts";
import { withModuleFor } from "./run-job.ts";

type Options = PortOptions & { for?: number; pauseScript?: boolean };

const SERIAL_PORT = "--port /dev/ttyUSB0";

/** Finds or makes the subcommand with these words. */
export function commandAt(program: Command, words: readonly string[]): Command {
  return words.reduce(
    (parent, word, index) =>
      parent.commands.find((command) => command.name() === word) ??
      parent.command(word).description(GROUPS[words.slice(0, index + 1).join(" ")] ?? ""),
    program,
  );
}

function exampleLines({ path, examples, after }: OwnSubcommand<unknown>): string[] {
  const port = after ? SERIAL_PORT : "--port sim";
  return examples.map((rest) => ["wgm", path, rest, port].filter(Boolean).join(" "));
}

function linesBefore({ after = [] }: OwnSubcommand<unknown>): string[] {
  return after.map((line) => `wgm ${line} ${SERIAL_PORT}`);
}

/** To be ended by `stop`, or by Ctrl-C if it runs `untilStopped`, is a success. */
function perform(
  name: JobName,
  input: JobInput<JobName>,
  untilStopped: boolean,
  options: Options,
  stop: AbortController,
): Promise<void> {
  const printer = PRINTERS[name as keyof Printers] as Printer<JobName>;
  return withModuleFor(aboutJob(name).needs, options, async (runJob, device, interrupted) => {
    const run = { input, options, device, line: new ProgressLine() };
    await printer.prepare?.(run);
    const timer = options.for === undefined ? undefined : setTimeout(() => stop.abort(), options.for * 1000);
    if (untilStopped) onAbort(outputLoss(), () => stop.abort());
    try {
      const output = await runJob(name, input, {
        pauseScript: options.pauseScript,
        signal: AbortSignal.any([interrupted, stop.signal]),
        progress: (progress) => printer.progress?.(progress, run),
      }).finally(() => run.line.end());
      await printer.result?.(output, run);
    } catch (error) {
      if (!((untilStopped || stop.signal.aborted) && isFailure(error, "cancelled"))) throw error;
    } finally {
      clearTimeout(timer);
      // A read of stdin that is still waiting would keep the process alive.
      if (process.stdin.readableFlowing !== null) process.stdin.destroy();
    }
  });
}

/** A job that passes stdin on sends all of it. After that it only prints, and so can stop when nobody reads. */
async function* stdinThenStop(stop: AbortController): AsyncGenerator<Uint8Array> {
  yield* process.stdin;
  onAbort(outputLoss(), () => stop.abort());
}

function addSubcommand(program: Command, name: JobName, subcommand: OwnSubcommand<unknown>): void {
  const { help, needsRadio } = aboutJob(name);
  const { path, input, untilStopped = false } = subcommand;
  const command = commandAt(program, path.split(" "));
  // A list of subcommands shows only the first sentence, written like the other entries.
  const summary = help.replace(/^./, (first) => first.toLowerCase()).replace(/\.( .*)?$/, "");
  const stop = new AbortController();
  const readInput = addForm(command.summary(summary).description(help), input, () => stdinThenStop(stop));
  if (untilStopped)
    command.option("--for <seconds>", "stop after this time; otherwise Ctrl-C stops it", positiveNumber);
  if (needsRadio) command.option("--pause-script", "keep events from the module's own script until this has ended");
  withPortOptions(command)
    .addHelpText("after", examples(...linesBefore(subcommand), ...exampleLines(subcommand)))
    .action(async () => perform(name, (await readInput()) as JobInput<JobName>, untilStopped, command.opts(), stop));
}

/** Adds a subcommand for each job that declares one under this first word. A group's help gets the first example of each of its members. */
export function jobCommands(program: Command, word: string): void {
  const groupExamples = new Map<string, string[]>();
  for (const name of JOB_NAMES) {
    const { subcommand } = aboutJob(name);
    if (!("path" in subcommand) || subcommand.path.split(" ")[0] !== word) continue;
    addSubcommand(program, name, subcommand);
    const group = subcommand.path.split(" ").slice(0, -1).join(" ");
    if (group in GROUPS)
      groupExamples.set(group, [...(groupExamples.get(group) ?? []), ...exampleLines(subcommand).slice(0, 1)]);
  }
  for (const [group, lines] of groupExamples)
    commandAt(program, group.split(" ")).addHelpText("after", examples(...lines));
}
