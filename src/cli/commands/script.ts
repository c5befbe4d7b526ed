import type { Command } from "commander";
import type { Device } from "../../device/device.ts";
import { type ScriptState, senderOf } from "../../device/script/debugging.ts";
import { Failure, ignoring } from "../../protocol/failure.ts";
import { toRow } from "../../protocol/row.ts";
import type { Traffic } from "../../protocol/traffic.ts";
import { counted } from "../../script/diagnostic.ts";
import { withModuleFor } from "../jobs/run-job.ts";
import { examples, type OutputOptions, type PortOptions, positiveNumber, withPortOptions } from "../options.ts";
import { print, say } from "../output.ts";
import { outputLoss } from "../readers.ts";
import { checkScriptFile, diagnosticLine, readScript, tally } from "../script-file.ts";
import { trafficLine } from "../traffic-lines.ts";

const FILE = "a .bgs file, or a project.xml that names one";

interface RunOptions extends PortOptions {
  for?: number;
  reset: boolean;
}

async function check(file: string, options: OutputOptions): Promise<void> {
  const { diagnostics, program } = await checkScriptFile(file);
  for (const diagnostic of diagnostics) {
    const { file, line, column, severity, code, message } = diagnostic;
    print(options, { file, line, column, severity, code, message }, diagnosticLine(diagnostic));
  }
  const summary = `${file} has ${tally(diagnostics)}.`;
  const ported = diagnostics.filter(({ code }) => code === "wf121").length;
  let advice: string | undefined;
  if (ported > 0)
    advice = `It was written for a WF121, and needs porting in ${counted(ported, "place")}, marked wf121.`;
  if (diagnostics.some(({ code }) => code === "bluetooth")) advice = "It was written for a Bluetooth module.";
  if (!program) throw new Failure("input", summary, advice);
  say(advice ? `${summary} ${advice}` : summary);
}

async function serveLanguage(): Promise<void> {
  const { createConnection } = await import("vscode-languageserver/node");
  const { serveEditor } = await import("../language-server/serve.ts");
  serveEditor(createConnection(process.stdin, process.stdout));
}

function printTraffic(device: Device, traffic: Traffic, options: OutputOptions): void {
  const source = senderOf(device, traffic.seq);
  if (!source) process.stdout.write(trafficLine(traffic, options));
  else {
    const row = { ...toRow(traffic, options.showSecrets ?? false), source };
    print(options, row, `${trafficLine(traffic, options).trimEnd()}  # ${source.file}:${source.line}`);
  }
}

async function run(file: string, options: RunOptions): Promise<void> {
  const { project } = await readScript(file);
  const forMs = options.for && options.for * 1000;
  await withModuleFor("identity", options, async (run, device, interrupted) => {
    let toldOfBoot = false;
    const progress = ({ bootWasLost }: ScriptState): void => {
      if (bootWasLost && !toldOfBoot) say("The boot event was lost with the USB port. The script hears one of zeros.");
      toldOfBoot = bootWasLost;
    };
    const around = (perform: () => Promise<unknown>): Promise<unknown> => {
      say(`Running ${file}. Ctrl-C stops.`);
      // The script's run hears a frame after this listener does, and only then is its line known.
      const stop = device.link.traffic.add((traffic) => queueMicrotask(() => printTraffic(device, traffic, options)));
      return perform().catch(ignoring("cancelled")).finally(stop);
    };
    const signal = forMs ? interrupted : AbortSignal.any([interrupted, outputLoss()]);
    await run("runScript", { project, reset: options.reset, forMs }, { signal, progress, around });
  });
}

export function scriptCommand(program: Command): void {
  const script = program
    .command("script")
    .description("check a BGScript, or run it on this computer against a module")
    .addHelpText("after", examples("wgm script check examples/scripts/join.bgs"));
  script
    .command("check")
    .description("list every error and warning of a script; an error gives exit status 2")
    .argument("<file>", FILE)
    .option("--json", "print one JSON object a line")
    .addHelpText("after", examples("wgm script check examples/scripts/join.bgs", "wgm script check project.xml --json"))
    .action(check);
  script
    .command("lsp")
    .description("be an editor's language server, on stdin and stdout")
    .option("--stdio", "does nothing; many editors add it")
    .option("--clientProcessId <id>", "end when this process ends")
    .addHelpText("after", examples("wgm script lsp"))
    .action(serveLanguage);
  withPortOptions(script.command("run"))
    .description("reset the module, run a script against its API, and print the traffic")
    .argument("<file>", FILE)
    .option("--for <seconds>", "stop after this long", positiveNumber)
    .option("--no-reset", "leave the module as it is; the script then hears no boot")
    .addHelpText("after", examples("wgm script run examples/scripts/join.bgs --port sim --for 5 --yes"))
    .action(run);
}
