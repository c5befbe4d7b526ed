import { cancelled, Failure } from "../protocol/failure.ts";
import { harmless } from "../protocol/text.ts";
import { decodeTextFile, STRAY_BYTE } from "../protocol/text-file.ts";
import { MIB } from "../protocol/units.ts";
import { readInput } from "./input-file.ts";

const SECRET_FILE_LIMIT = MIB;
const PROMPT = { output: process.stderr };

export interface PasswordOptions {
  password?: string;
  passwordFile?: string;
}

export function hasTerminal(): boolean {
  return Boolean(process.stdin.isTTY && process.stderr.isTTY);
}

/** A prompt fails only when the user breaks it off. */
function giveUp(): never {
  throw cancelled();
}

/** Goes on only with `--yes`, or the consent of someone at a terminal. */
export async function confirm(what: string, { yes }: { yes?: boolean }): Promise<void> {
  if (yes) return;
  if (!hasTerminal()) throw new Failure("input", `${what} Nothing was changed.`, "Add --yes to go ahead.");
  const { default: ask } = await import("@inquirer/confirm");
  if (!(await ask({ message: `${harmless(what)} Go ahead?`, default: false }, PROMPT).catch(giveUp))) giveUp();
}

/** Spaces can belong to a secret, so only the line's end is cut off. */
export async function firstLineOf(file: string, what: string): Promise<string> {
  const text = decodeTextFile(await readInput(file, SECRET_FILE_LIMIT, what));
  if (text === undefined) throw new Failure("input", `${file} is not a text file.`);
  const line = text.split(/[\r\n]/).find(Boolean) ?? "";
  if (line.includes(STRAY_BYTE)) throw new Failure("input", `${file} is not valid UTF-8.`, "Save it as UTF-8.");
  return line;
}

/** The password from an option, a file or the environment, or else from someone at a terminal. */
export async function passwordFrom(
  { password, passwordFile }: PasswordOptions,
  prompt: string,
): Promise<string | undefined> {
  if (password !== undefined && passwordFile !== undefined)
    throw new Failure("input", "Give --password or --password-file, not both.");
  if (passwordFile !== undefined) return firstLineOf(passwordFile, "A password file");
  return password ?? process.env.WGM_PASSWORD ?? askSecret(prompt);
}

/** Undefined if there is nobody to ask. */
export async function askSecret(prompt: string): Promise<string | undefined> {
  if (!hasTerminal()) return undefined;
  const { default: ask } = await import("@inquirer/password");
  return ask({ message: harmless(prompt) }, PROMPT).catch(giveUp);
}
