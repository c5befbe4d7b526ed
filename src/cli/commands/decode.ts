import { once } from "node:events";
import { type Command, Option } from "commander";
import { CAPTURE_FORMATS, type CaptureOptions } from "../../diagnostics/captures/read-capture.ts";
import { CaptureFile, readCaptureFile } from "../capture-file.ts";
import { examples, type OutputOptions, withOutputOptions } from "../options.ts";
import { say, trafficLine } from "../output.ts";

async function decode(file: string, options: CaptureOptions & OutputOptions & { save?: string }): Promise<void> {
  let saved: CaptureFile | undefined;
  let found = false;
  for await (const batch of readCaptureFile(file, options)) {
    if (options.save) saved ??= new CaptureFile(options.save, options);
    saved?.write(batch);
    found ||= batch.some(({ message }) => message);
    const text = batch.map((traffic) => trafficLine(traffic, options)).join("");
    if (!process.stdout.write(text)) await once(process.stdout, "drain");
  }
  saved?.close();
  if (!found) {
    say(
      `${file} holds no message from the ${options.from}. Try --from ${options.from === "host" ? "module" : "host"}, or name its --format.`,
    );
  }
}

export function decodeCommand(program: Command): void {
  withOutputOptions(program.command("decode"))
    .description("decode pcapng, a support bundle, a WiFiGUI log, hex text or raw bytes")
    .argument("<file>", "the capture, or - for stdin")
    .addOption(
      new Option("--from <side>", "who sent the bytes; a log names its own directions")
        .choices(["host", "module"])
        .default("module"),
    )
    .addOption(new Option("--format <format>", "told from the content if left out").choices(CAPTURE_FORMATS))
    .option("--save <file.pcapng>", "also save it as pcapng")
    .addHelpText("after", examples("wgm decode session.log", 'echo "08 00 03 00" | wgm decode - --from host --json'))
    .action(decode);
}
