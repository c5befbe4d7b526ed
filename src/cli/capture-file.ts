import { type Command, Option } from "commander";
import { CAPTURE_LIMIT } from "../diagnostics/captures/limit.ts";
import { pcapngEnding, pcapngHeader, pcapngPacket } from "../diagnostics/captures/pcapng-writer.ts";
import { CUT_OFF, readCapture } from "../diagnostics/captures/read-capture.ts";
import { CAPTURE_FORMATS, type CaptureOptions } from "../diagnostics/captures/read-segments.ts";
import { readRecording } from "../diagnostics/recording/read-recording.ts";
import { Redactor } from "../diagnostics/redact.ts";
import { concat } from "../protocol/bytes.ts";
import { Failure } from "../protocol/failure.ts";
import type { Ending, Traffic } from "../protocol/traffic.ts";
import { streamInput } from "./input-file.ts";
import type { OutputOptions } from "./options.ts";
import { say } from "./output.ts";
import { type Output, openOutput, type WriteOptions } from "./output-file.ts";
import { folderToRead, isFolder } from "./recorded-folder.ts";

/** One capture or recorded folder, or two files with a direction each. */
export function readCaptureFile(
  paths: readonly string[],
  { from, format, onForm, onLabel, onEnding, views }: CaptureOptions,
): AsyncGenerator<Traffic[]> {
  const [first, second, ...more] = paths.map((path) =>
    isFolder(path) ? readRecording(folderToRead(path), { onNote: say }) : streamInput(path, CAPTURE_LIMIT, "A capture"),
  );
  if (!first || more.length > 0) throw new Failure("input", "Give one capture, or two files with one direction each.");
  return readCapture(second ? [first, second] : first, {
    from,
    format,
    views,
    onCutOff: () => say(CUT_OFF),
    onForm(form) {
      say(paths.some(isFolder) ? "The folder is read as a recording." : `The file is read as ${form}.`);
      onForm?.(form);
    },
    onLabel,
    onEnding,
    onNote: say,
  });
}

export function withCaptureOptions(command: Command): Command {
  return command
    .addOption(
      new Option("--from <side>", "who sent the bytes, if the file does not say")
        .choices(["host", "module"])
        .default("module"),
    )
    .addOption(new Option("--format <format>", "detected from the content if left out").choices(CAPTURE_FORMATS));
}

/** A pcapng file that is written as traffic comes. An old file of its name is replaced only by one that holds traffic. */
export class CaptureFile {
  readonly #output: Output;
  readonly #redactor: Redactor;
  #isEmpty = true;

  static async open(path: string, { showSecrets, yes }: OutputOptions & WriteOptions): Promise<CaptureFile> {
    return new CaptureFile(await openOutput(path, { yes, secret: showSecrets }), showSecrets);
  }

  private constructor(output: Output, showSecrets: boolean | undefined) {
    this.#output = output;
    this.#redactor = new Redactor({ payloads: true, skipped: true, passwords: showSecrets });
    output.write(pcapngHeader());
  }

  write(batch: readonly Traffic[]): void {
    this.#isEmpty &&= batch.length === 0;
    this.#output.write(
      concat(batch.map((traffic) => pcapngPacket({ ...traffic, bytes: this.#redactor.blank(traffic) }))),
    );
  }

  end(ending: Ending): void {
    this.#output.write(pcapngEnding(ending));
  }

  close(): void {
    if (this.#isEmpty) this.abandon();
    else this.#output.finish();
  }

  abandon(): void {
    this.#output.abandon();
  }
}
