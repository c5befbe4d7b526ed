import { expect, test } from "vitest";
import { makeProgram } from "./program.ts";

const INTRODUCTION = `# Command-line reference

This page is generated from the catalogue of jobs and the subcommands' own help. Renew it with \`npx vitest run -u reference\`.
[Command line](cli.md) explains the shared options, the JSON output and the exit statuses.
`;
/** Every subcommand that talks to a module has these. */
const SHARED = ["--port", "--baud", "--rtscts", "--no-sync", "--yes", "--json", "--show-secrets"];

const cell = (text) => text.replaceAll("|", "\\|").replaceAll("<", "\\<");

function examplesOf(command) {
  let help = "";
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return /^Examples:\n((?: {2}.*\n?)+)/m.exec(help)?.[1].replace(/^ {2}/gm, "").trimEnd();
}

function sectionsOf(command, words) {
  const helper = command.createHelp();
  const talks = SHARED.every((flag) => command.options.some(({ long }) => long === flag));
  const rows = [
    ...command.registeredArguments.map((each) => [each.name(), helper.argumentDescription(each)]),
    ...command.options
      .filter(({ long }) => !(talks && SHARED.includes(long)))
      .map((each) => [each.flags, helper.optionDescription(each)]),
  ];
  const usage = command.registeredArguments.map(
    (each) =>
      `${each.required ? "" : "["}${each.name().toUpperCase()}${each.variadic ? "…" : ""}${each.required ? "" : "]"}`,
  );
  const text = command
    .description()
    .replace(/^./, (first) => first.toUpperCase())
    .replace(/\.?$/, ".");
  const isGroup = command.commands.length > 0 && rows.length === 0;
  return [
    `${words.length > 2 ? "###" : "##"} ${[...words, ...usage].join(" ")}`,
    text,
    rows.length > 0 &&
      [
        "| Argument or option | Meaning |",
        "| --- | --- |",
        ...rows.map(([name, help]) => `| \`${name.replaceAll("|", "\\|")}\` | ${cell(help)} |`),
      ].join("\n"),
    !isGroup && `\`\`\`sh\n${examplesOf(command)}\n\`\`\``,
    ...command.commands.flatMap((each) => sectionsOf(each, [...words, each.name()])),
  ].filter(Boolean);
}

test("the reference lists every subcommand and option, so that a change to one shows in review", async () => {
  const commands = (await makeProgram()).commands.toSorted((a, b) => (a.name() < b.name() ? -1 : 1));
  const sections = commands.flatMap((each) => sectionsOf(each, ["wgm", each.name()]));
  await expect(`${[INTRODUCTION.trimEnd(), ...sections].join("\n\n")}\n`).toMatchFileSnapshot(
    "../../docs/cli-reference.md",
  );
});

test("the help lists every subcommand under a task, and a run that names one defines only that one", async () => {
  const { commands } = await makeProgram();
  expect(commands.filter((command) => !command.helpGroup()).map((command) => command.name())).toEqual([]);
  for (const command of commands) {
    const [alone, ...others] = (await makeProgram(command.name())).commands;
    const words = ["wgm", command.name()];
    expect([sectionsOf(alone, words), others]).toEqual([sectionsOf(command, words), []]);
  }
});
