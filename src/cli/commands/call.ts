import type { Command as CliCommand } from "commander";
import { greet, identify } from "../../device/connection/handshake.ts";
import { refresh } from "../../device/connection/refresh.ts";
import type { Device } from "../../device/device.ts";
import { Echo } from "../../link/echo.ts";
import { pause } from "../../link/time.ts";
import { paramsOf, parseCommand, parseCommandName, usageOf } from "../../protocol/command-line.ts";
import { describeField } from "../../protocol/describe.ts";
import { ignoring, isFailure } from "../../protocol/failure.ts";
import { isFence } from "../../protocol/fence.ts";
import { COMMAND_NAMES, COMMANDS, type Command } from "../../protocol/messages.ts";
import type { Traffic } from "../../protocol/traffic.ts";
import { type PasswordOptions, passwordFrom } from "../ask.ts";
import { runJob } from "../jobs/run-job.ts";
import { withDevice } from "../open-port.ts";
import { examples, type PortOptions, positiveNumber, withPasswordOptions, withPortOptions } from "../options.ts";
import { printAll, say } from "../output.ts";
import { trafficLine } from "../traffic-lines.ts";

/** How long the echo of a command without a response is waited for. */
const ECHO_MS = 300;

interface CallOptions extends PortOptions, PasswordOptions {
  wait?: number;
  list?: boolean;
}

function list(filter: string, options: CallOptions): void {
  const rows = COMMAND_NAMES.filter((name) => name.includes(filter)).map((name) => ({
    name,
    help: COMMANDS[name].help,
    fields: Object.fromEntries(paramsOf(name).map((slot) => [slot.name, describeField(slot.field)])),
  }));
  if (options.json) printAll(options, rows, [], () => []);
  else {
    const fieldLines = (fields: object): string[] =>
      Object.entries(fields).map(([name, takes]) => `    ${name}: ${takes}\n`);
    process.stdout.write(
      rows.flatMap((row) => [`${usageOf(row.name)}\n    ${row.help}\n`, ...fieldLines(row.fields)]).join(""),
    );
  }
}

async function commandFrom(name: string, assignments: string[], options: CallOptions): Promise<Command> {
  const takesPassword = paramsOf(parseCommandName(name)).some((slot) => slot.name === "password");
  const isMissing = takesPassword && !assignments.some((word) => /^password=/i.test(word));
  const password = isMissing ? await passwordFrom(options, "Password:") : undefined;
  return parseCommand([name, ...assignments, ...(password === undefined ? [] : [`password=text:${password}`])]);
}

/** Sends no more than it must to know that the command is safe. */
async function prepare(device: Device, command: Command, signal: AbortSignal): Promise<void> {
  await device.open();
  // The bootloader may answer nothing but its own commands.
  if (command.name.startsWith("dfu_")) return;
  await greet(device, signal);
  if (command.name === "sme_wifi_off") await refresh(device, signal);
  else if (!device.accepts(command.name)) await identify(device, signal);
}

/** Listens for a while. Only an echo is a failure here, since a reset may well take the port away. */
async function listen(device: Device, ms: number, signal: AbortSignal): Promise<void> {
  if (device.link.isOpen) await pause(ms, signal).catch(ignoring("cancelled"));
  if (device.link.loss instanceof Echo) throw device.link.loss;
}

async function sendAndPrint(
  device: Device,
  command: Command,
  options: CallOptions,
  signal: AbortSignal,
): Promise<void> {
  const show = (traffic: Traffic): void => void process.stdout.write(trafficLine(traffic, options));
  let answered = !COMMANDS[command.name].returns;
  let syntaxError: Traffic | undefined;
  device.link.traffic.add((traffic) => {
    const { answers, message, from } = traffic;
    if (answers?.command !== command) {
      if (options.wait && answered && from === "module" && !isFence(message)) show(traffic);
    } else if (message?.kind === "response") {
      answered = true;
      show(traffic);
    } else syntaxError = traffic;
  });
  await runJob("send", device, command, { yes: options.yes, signal }).catch((error) => {
    if (syntaxError && isFailure(error, "refused")) show(syntaxError);
    throw error;
  });
  if (!COMMANDS[command.name].returns) {
    await listen(device, ECHO_MS, signal);
    say(`Sent ${command.name}, which has no response.`);
  }
  if (options.wait) await listen(device, options.wait * 1000, signal);
}

async function call(
  name: string | undefined,
  assignments: string[],
  options: CallOptions,
  self: CliCommand,
): Promise<void> {
  if (options.list) return list(name ?? "", options);
  const command = await commandFrom(
    name ?? self.error("error: missing required argument 'name'"),
    assignments,
    options,
  );
  await withDevice(options, async (device, signal) => {
    await prepare(device, command, signal);
    await sendAndPrint(device, command, options, signal);
  });
}

export function callCommand(program: CliCommand): void {
  withPasswordOptions(withPortOptions(program.command("call")))
    .description("send any command, and print its response")
    .argument("[name]", "the command, such as sme_wifi_on")
    .argument(
      "[fields...]",
      "field=value: a number (7, 0x1f), a name, an address, text, or hex; hex: or text: forces either",
    )
    .option("--wait <seconds>", "also print the events that follow", positiveNumber)
    .option("--list", "describe the commands whose names hold [name], instead of sending one")
    .addHelpText(
      "after",
      examples(
        "wgm call util_itoa value=-42 --port sim",
        "wgm call flash_ps_save key=0x8000 value=text:hello --port sim",
        "wgm call config_get_mac --wait 0.5 --port sim --json",
        "wgm call --list gpio",
      ),
    )
    .action(call);
}
