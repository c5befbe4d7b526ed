/** Each subcommand that does work of its own, with its path. */
export function commandsUnder(command, words = []) {
  return command.commands.flatMap((each) => {
    const path = [...words, each.name()];
    const isGroup = each.commands.length > 0 && each.options.length === 0;
    return [...(isGroup ? [] : [[path.join(" "), each]]), ...commandsUnder(each, path)];
  });
}

/** The examples in its help, without `wgm`. */
export function examplesOf(path, command) {
  let help = "";
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return [...help.matchAll(new RegExp(`^ {2}(?:.* \\| )?wgm (${path}(?: [^|>&\\n]*)?)`, "gm"))].map(([, line]) => line);
}
