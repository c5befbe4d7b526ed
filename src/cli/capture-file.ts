import { type Command, Option } from "commander";
import { CAPTURE_LIMIT } from "../diagnostics/captures/limit.ts";
import { CUT_OFF, readCapture } from "../diagnostics/captures/read-capture.ts";
import { CAPTURE_FORMATS, type CaptureOptions } from "../diagnostics/captures/read-segments.ts";
import { Failure } from "../protocol/failure.ts";
import type { Traffic } from "../protocol/traffic.ts";
import { isFolder, streamInput } from "./input-file.ts";
import { say } from "./output.ts";

async function* streamFolder(path: string): AsyncGenerator<Uint8Array> {
  const { readRecording } = await import("../diagnostics/recording/read-recording.ts");
  const { folderToRead } = await import("./recorded-folder.ts");
  yield* readRecording(folderToRead(path), { onNote: say });
}

/** One capture or recorded folder, or two files with a direction each. */
export function readCaptureFile(
  paths: readonly string[],
  { from, format, onForm, onLabel, onEnding, views }: CaptureOptions,
): AsyncGenerator<Traffic[]> {
  const [first, second, ...more] = paths.map((path) =>
    isFolder(path) ? streamFolder(path) : streamInput(path, CAPTURE_LIMIT, "A capture"),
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
