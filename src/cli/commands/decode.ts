import { type Command, Option } from "commander";
import type { CaptureOptions } from "../../diagnostics/captures/read-segments.ts";
import { describeMessage, type SocketMessage, toMessageRow } from "../../diagnostics/conversations/socket-message.ts";
import { toJson } from "../../protocol/text.ts";
import { TextBuffer, textOf } from "../../protocol/text-buffer.ts";
import type { Ending, Traffic } from "../../protocol/traffic.ts";
import { readCaptureFile, withCaptureOptions } from "../capture-file.ts";
import { isFolder } from "../input-file.ts";
import { LineTimes } from "../line-times.ts";
import { examples, type OutputOptions, replaceOption, wholeNumber, withOutputOptions } from "../options.ts";
import { say, writeStdout } from "../output.ts";
import { outputLoss } from "../readers.ts";
import type { SavedCapture } from "../saved-capture.ts";
import { addTrafficLine } from "../traffic-lines.ts";

interface DecodeOptions extends CaptureOptions, OutputOptions {
  save?: string;
  yes?: boolean;
  follow?: boolean;
  endpoint?: number;
}

/** Adds the text that is printed for traffic to a buffer. */
interface Printer {
  see(batch: readonly Traffic[]): void;
  end?(): void;
}

const ARROWS = { sent: "->", received: "<-" };

function messageLines(message: SocketMessage, { json }: OutputOptions, times: LineTimes): string {
  if (json) return `${toJson(toMessageRow(message))}\n`;
  const { at, conversation, direction } = message;
  const lead = `${at === undefined ? "" : `${textOf((out) => times.add(out, at))} `}#${conversation} ${direction ? ARROWS[direction] : "--"} `;
  return `${lead}${describeMessage(message).join(`\n${" ".repeat(lead.length)}`)}\n`;
}

function framePrinter(out: TextBuffer, options: OutputOptions, times: LineTimes): Printer {
  return {
    see(batch) {
      for (const traffic of batch) addTrafficLine(out, traffic, options, times.add);
    },
  };
}

async function conversationPrinter(out: TextBuffer, options: DecodeOptions, times: LineTimes): Promise<Printer> {
  const { Follower } = await import("../../diagnostics/conversations/follower.ts");
  let hasData = false;
  const follower = new Follower((message) => {
    hasData = true;
    out.addLong(messageLines(message, options, times));
  }, options);
  return {
    see(batch) {
      for (const traffic of batch) follower.see(traffic);
    },
    end() {
      follower.end();
      if (!hasData)
        say(`No data passed ${options.endpoint === undefined ? "any endpoint" : `endpoint ${options.endpoint}`}.`);
    },
  };
}

async function decode(file: string, other: string | undefined, options: DecodeOptions): Promise<void> {
  const times = new LineTimes(options, isFolder(file));
  const out = new TextBuffer();
  const printer = await (options.follow ? conversationPrinter : framePrinter)(out, options, times);
  let saved: SavedCapture | undefined;
  let found = false;
  let ending: Ending | undefined;
  const onEnding = (noted: Ending): void => {
    ending = noted;
  };
  try {
    for await (const batch of readCaptureFile(other ? [file, other] : [file], { ...options, onEnding, views: true })) {
      times.see(batch);
      if (options.save) saved ??= await (await import("../saved-capture.ts")).SavedCapture.open(options.save, options);
      saved?.write(batch);
      found ||= batch.some(({ message }) => message);
      if (options.save !== "-") {
        printer.see(batch);
        await writeStdout(out.take());
      }
      if (outputLoss().aborted && (options.save ?? "-") === "-") return;
    }
    if (ending) saved?.end(ending);
    saved?.close();
    if (options.save !== "-") {
      printer.end?.();
      await writeStdout(out.take());
    }
  } finally {
    saved?.abandon();
  }
  if (!found) {
    say(
      `${file} holds no message from the ${options.from}. Try --from ${options.from === "host" ? "module" : "host"}, or name its --format.`,
    );
  }
}

export function decodeCommand(program: Command): void {
  withCaptureOptions(withOutputOptions(program.command("decode")))
    .description("decode a capture: pcap, a terminal's log, a dump, a logic analyser's export, raw bytes and more")
    .argument("<file>", "the capture, a recorded folder, or - for stdin")
    .argument("[other]", "a second file with the other direction; the two are merged by time")
    .option("--follow", "show each socket's data as one conversation, with MQTT and HTTP decoded")
    .addOption(
      new Option("--endpoint <index>", "follow only this endpoint")
        .argParser(wholeNumber(0, 31))
        .implies({ follow: true }),
    )
    .option("--save <file.pcapng>", "also save it as pcapng")
    .addOption(replaceOption())
    .addHelpText(
      "after",
      examples(
        "wgm decode session.log",
        "wgm decode session.log --follow",
        'echo "08 00 03 00" | wgm decode - --from host --json',
      ),
    )
    .action(decode);
}
