import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { EXIT } from "./exit.ts";
import { examples } from "./options.ts";
import { refuseSecondValues } from "./single-values.ts";
import { SUBCOMMANDS_BY_TASK } from "./subcommand-list.ts";

const SUBCOMMANDS = Object.entries(SUBCOMMANDS_BY_TASK).flatMap(([task, subcommands]) =>
  Object.entries(subcommands).map(([name, parts]) => ({ task, name, parts })),
);

/** The program with the subcommand of this name, or with all if there is no such subcommand. */
export async function makeProgram(wanted?: string): Promise<Command> {
  const program = new Command("wgm")
    .description("Console for the Silicon Labs WGM110 Wi-Fi module.")
    .version(manifest.version)
    .enablePositionalOptions()
    .showHelpAfterError("Add --help for the options and examples.")
    .exitOverride()
    .addHelpText(
      "after",
      examples(
        "wgm serve",
        "wgm wifi join Workshop --password gecko-demo --port sim",
        "wgm status --port /dev/ttyUSB0",
      ),
    )
    .addHelpText(
      "after",
      "\nExit status: 0 done; 1 refused or failed; 2 bad usage or input; 3 no module, or link lost.",
    );
  const named = SUBCOMMANDS.filter(({ name }) => name === wanted);
  for (const { task, name, parts } of named.length > 0 ? named : SUBCOMMANDS) {
    program.commandsGroup(task);
    for (const load of parts) (await load())(program, name, makeProgram);
  }
  program.helpCommand(true);
  refuseSecondValues(program);
  return program;
}

/** Runs one command line, and leaves its exit status in `process.exitCode`. */
export async function runProgram(args: readonly string[]): Promise<void> {
  try {
    const program = await makeProgram(args[0]);
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
    else process.exitCode = (await import("./report-failure.ts")).reportFailure(error);
  }
}
