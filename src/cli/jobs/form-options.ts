import { type Command, Option } from "commander";
import type { Form, JobField, Sources } from "../../device/jobs/fields.ts";
import { type PasswordOptions, passwordFrom } from "../ask.ts";
import { boardOf } from "../board-file.ts";
import { readInput } from "../input-file.ts";
import { collect, withPasswordOptions } from "../options.ts";

/** Gives the texts that were typed for one field, once the command line has been parsed. */
type Given = () => readonly string[];

function dashed(name: string): string {
  return name.replace(/[A-Z]|(?<=^no)\d/g, (start) => `-${start.toLowerCase()}`);
}

function addArgument(command: Command, syntax: string, help: string): Given {
  const place = command.registeredArguments.length;
  command.argument(syntax, help);
  return () => [command.processedArgs[place] ?? []].flat();
}

function addOption(
  command: Command,
  name: string,
  { kind, placeholder, letter, fallback, help }: JobField<unknown>,
): Given {
  const flags = kind === "flag" ? `${letter ? `-${letter}, ` : ""}--${name}` : `--${name} <${placeholder}>`;
  const option = new Option(flags, fallback === undefined ? help : `${help} (default: ${fallback})`);
  if (kind === "repeated-option") option.argParser(collect);
  const given: string[] = [];
  command.addOption(option).on(`option:${option.name()}`, (text: string | undefined) => given.push(text ?? ""));
  return () => (kind === "repeated-option" ? given : given.slice(-1));
}

function addField(command: Command, name: string, field: JobField<unknown>): { label: string; given: Given } {
  const brackets = { argument: `<${name}>`, "optional-argument": `[${name}]`, arguments: `[${name}...]` };
  if (field.kind === "implied") return { label: name, given: () => [] };
  if (field.kind === "password") {
    withPasswordOptions(command);
    return { label: "The password", given: () => [] };
  }
  if (!(field.kind in brackets)) return { label: `--${name}`, given: addOption(command, name, field) };
  const syntax = brackets[field.kind as keyof typeof brackets];
  return { label: `The ${name.replaceAll("-", " ")}`, given: addArgument(command, syntax, field.help) };
}

function passwordGivenBy({ password, passwordFile }: PasswordOptions): ReturnType<Sources["passwordGivenBy"]> {
  if ((password ?? passwordFile) !== undefined) return "option";
  return process.env.WGM_PASSWORD === undefined ? undefined : "environment";
}

/** Adds a form's fields to a subcommand. The function that it gives reads the job's input from what was typed. */
export function addForm<Input>(
  command: Command,
  { fields, toInput }: Form<Input>,
  stdin: Sources["stdin"] = () => process.stdin,
): () => Promise<Input> {
  const added = Object.entries(fields).map(([name, field]) => ({
    name,
    field,
    ...addField(command, dashed(name), field),
  }));
  const sources: Sources = {
    password: (prompt) => passwordFrom(command.opts(), prompt),
    passwordGivenBy: () => passwordGivenBy(command.opts()),
    stdin,
    board: () => boardOf(command.opts()),
    file: readInput,
  };
  return async () => {
    const values: Record<string, unknown> = {};
    for (const { name, field, label, given } of added) values[name] = await field.read(given(), label, sources);
    return toInput(values as never);
  };
}
