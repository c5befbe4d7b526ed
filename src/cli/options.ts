import { type Command, InvalidArgumentError, Option } from "commander";

/** Makes the program with the subcommand of this name, or with all if there is no such subcommand. */
export type MakeProgram = (name?: string) => Promise<Command>;

export interface OutputOptions {
  json?: boolean;
  showSecrets?: boolean;
}

export interface PortOptions extends OutputOptions {
  port?: string;
  baud: number;
  rtscts?: boolean;
  /** The file with the list of pins. */
  board?: string;
  yes?: boolean;
  /** `false` with `--no-sync`. */
  sync?: boolean;
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text.trim()) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

export function positiveNumber(text: string): number {
  if (Number(text) > 0 && Number(text) <= 1e6) return Number(text);
  throw new InvalidArgumentError("Give a number above 0, and at most 1000000.");
}

/** The parser of an option that may be given many times. Any other option refuses a second value. */
export function collect(text: string, before: string[] = []): string[] {
  return [...before, text];
}

/** For a subcommand that writes a file, and has no port options. */
export function replaceOption(): Option {
  return new Option("--yes", "do not ask before replacing a file");
}

export function baudOption(): Option {
  return new Option("--baud <rate>", "baud rate; the line is 8N1").argParser(wholeNumber(300, 6_000_000));
}

export function withOutputOptions(command: Command): Command {
  return command
    .option("--json", "print one JSON object a line")
    .option("--show-secrets", "do not mask passwords and keys");
}

/** The options of every subcommand that talks to a module. */
export function withPortOptions(command: Command): Command {
  command
    .addOption(
      new Option("--port <port>", "a serial path, tcp://host:port, rfc2217://host:port, or sim").env("WGM_PORT"),
    )
    .addOption(baudOption().default(115200))
    .option("--rtscts", "use hardware flow control")
    .addOption(new Option("--board <file>", "a list of pins; no command may change a protected one").env("WGM_BOARD"))
    .option("--no-sync", "never send system_sync, which makes a script on the module act again")
    .option("--yes", "do not ask before a destructive step");
  return withOutputOptions(command);
}

export function withPasswordOptions(command: Command): Command {
  return command
    .option("--password <password>", "the password; other users of this machine can see it here (env: WGM_PASSWORD)")
    .option("--password-file <file>", "read the password from the first line of a file, or from stdin with -");
}
