import { type Command, Option } from "commander";
import { PackedTraffic } from "../../diagnostics/captures/packed-traffic.ts";
import { exportTraffic, LANGUAGES, type Language } from "../../diagnostics/sequence/languages.ts";
import { readCaptureFile } from "../capture-file.ts";
import { examples, replaceOption } from "../options.ts";
import { print } from "../output.ts";
import { type WriteOptions, writeOutput } from "../output-file.ts";

async function exportCapture(
  file: string,
  options: WriteOptions & { to: Language; out: string; json?: boolean },
): Promise<void> {
  const traffic = new PackedTraffic();
  for await (const batch of readCaptureFile([file], { from: "host", views: true }))
    for (const piece of batch) traffic.push(piece);
  const source = exportTraffic({ [Symbol.iterator]: () => traffic.range(0, traffic.length) }, options.to);
  if (!options.json || options.out !== "-") await writeOutput(options.out, source, options);
  if (options.json) print(options, { language: options.to, source }, "");
}

export function exportCommand(program: Command): void {
  program
    .command("export")
    .description("write a program that repeats the commands of a capture; secrets are left as named blanks")
    .argument("<capture>", "any file that wgm decode reads, or - for stdin")
    .addOption(new Option("--to <language>", "the program's language").choices(LANGUAGES).makeOptionMandatory())
    .option("--out <file>", "where to save it", "-")
    .option("--json", "print the language and the source as one JSON object")
    .addOption(replaceOption())
    .addHelpText(
      "after",
      examples("wgm export session.pcapng --to bgscript --out main.bgs", "wgm export session.pcapng --to c > main.c"),
    )
    .action(exportCapture);
}
