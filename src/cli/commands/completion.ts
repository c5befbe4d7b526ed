import { Argument, type Command } from "commander";
import { examples, type MakeProgram } from "../options.ts";

/** Each asks `wgm completion --for` what can follow the words so far, so none goes stale. With no answer, files are offered. */
const SCRIPTS = {
  bash: `_wgm() {
  local IFS=$'\\n'
  COMPREPLY=($(wgm completion --for "\${COMP_WORDS[*]:1:COMP_CWORD}" 2>/dev/null))
}
complete -o default -F _wgm wgm`,
  zsh: `_wgm() {
  local -a found
  found=(\${(f)"$(wgm completion --for "\${(F)words[2,CURRENT]}" 2>/dev/null)"})
  if (( $#found )); then compadd -a found; else _files; fi
}
compdef _wgm wgm`,
  fish: `complete -c wgm -a '(wgm completion --for (string join " " -- (commandline -opc)[2..] (commandline -ct) | string collect -a) 2>/dev/null)'`,
  powershell: `Register-ArgumentCompleter -Native -CommandName wgm -ScriptBlock {
  param($word, $line)
  $typed = ($line.CommandElements | Select-Object -Skip 1) -join ' '
  wgm completion "--for=$typed$(if (-not $word) { ' ' })"
}`,
};

/** The subcommands or options that the last of the typed words can become. */
async function candidates(makeProgram: MakeProgram, typed: string): Promise<string[]> {
  const words = typed.split(/\s/);
  const start = words.pop() ?? "";
  const program = await makeProgram(words[0]);
  const command = words.reduce(
    (parent, word) => parent.commands.find((each) => each.name() === word) ?? parent,
    program,
  );
  const options = command.createHelp().visibleOptions(command);
  const awaited = options.find(({ long, required }) => required && long === words.at(-1));
  const names = awaited
    ? (awaited.argChoices ?? (awaited.long === "--port" ? ["sim"] : []))
    : start.startsWith("-")
      ? options.flatMap(({ long }) => long ?? [])
      : command.commands.map((each) => each.name());
  return names.filter((name) => name.startsWith(start));
}

export function completionCommand(program: Command, _name: string, makeProgram: MakeProgram): void {
  program
    .command("completion")
    .description("print the script that makes a shell complete wgm's words")
    .addArgument(new Argument("[shell]", "the shell").choices(Object.keys(SCRIPTS)).default("bash"))
    .option("--for <words>", "print what the last of these words can become; the scripts use this")
    .addHelpText("after", examples("source <(wgm completion bash)", "wgm completion fish | source"))
    .action(async (shell: keyof typeof SCRIPTS, options: { for?: string }) => {
      const lines = options.for === undefined ? [SCRIPTS[shell]] : await candidates(makeProgram, options.for);
      process.stdout.write(lines.map((line) => `${line}\n`).join(""));
    });
}
