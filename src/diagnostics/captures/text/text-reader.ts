import stripAnsi from "strip-ansi";
import { Failure } from "../../../protocol/failure.ts";
import { guessSender } from "../../../protocol/senders.ts";
import { decodeTextFile, encodingOf } from "../../../protocol/text-file.ts";
import { MIB } from "../../../protocol/units.ts";
import { levelTable, valueChangeDump } from "../levels/text-forms.ts";
import type { ChunkReader, Segment } from "../segment.ts";
import { dsView, saleae, sigrok } from "./analysers.ts";
import { debugLog } from "./debug-log.ts";
import { dump } from "./dump.ts";
import { isRemark, type LineReader, Slip, type TextForm } from "./form.ts";
import { forcedHexLines, hexLines } from "./hex-lines.ts";
import { base64, literals } from "./literals.ts";
import { forcedWifiGui, ownJson, ownText, wifiGui } from "./logs.ts";
import { followedStream, socat, strace } from "./traces.ts";

const AS_LOG =
  "If it is a log with frames between other lines, read it as a log (--format log), which skips those lines.";
const LINE_BREAK = /\r\n|\r|\n/;
/** A longer line goes to its reader in parts. */
const PART = 32_768;
const LINE_LIMIT = 16 * MIB;

/** The first that fits is taken, so the forms with the clearest marks stand first. */
const FORMS: Record<"any" | "hex" | "wifigui" | "log", readonly TextForm[]> = {
  any: [
    ownJson,
    ownText,
    wifiGui,
    socat,
    strace,
    followedStream,
    valueChangeDump,
    levelTable,
    saleae,
    dsView,
    sigrok,
    dump,
    literals,
    base64,
    hexLines,
  ],
  hex: [dump, literals, forcedHexLines],
  wifigui: [forcedWifiGui],
  log: [debugLog],
};

/** Text with a stray control character is still text. */
export function isText(head: Uint8Array): boolean {
  const controls = head.filter((byte) => byte < 9 || (byte > 13 && byte < 0x1b)).length;
  return decodeTextFile(head) !== undefined || (controls < head.length / 100 && guessSender(head).framed === 0);
}

function recognise(head: string, isWhole: boolean, among: readonly TextForm[]): { name: string; reader: LineReader } {
  const all = stripAnsi(head).split(LINE_BREAK);
  // The head ends anywhere, so its last line or its last word may be half.
  const last = all.pop() as string;
  const lines = [
    ...all,
    isWhole ? last : all.some((line) => !isRemark(line)) ? "" : last.replace(/[\s,]\S{0,8}$/, ""),
  ].filter((line) => !isRemark(line) || /^#\d+ [→←]/.test(line));
  for (const { name, open } of among) {
    const reader = open(lines);
    if (reader) return { name, reader };
  }
  throw new Failure(
    "input",
    "This is text, but in no form of capture that is known.",
    `Save the traffic as lines of hex. If the file holds the very bytes of the line, read it as raw bytes (--format raw). ${AS_LOG}`,
  );
}

export interface TextSource {
  head: Uint8Array;
  /** The head is the whole file. */
  isWhole: boolean;
  format: keyof typeof FORMS;
}

/** Recognises a text's form, and reads it line by line as it streams in. */
export function textReader(
  { head, isWhole, format }: TextSource,
  cutOff: () => void,
): { name: string; read: ChunkReader } {
  const encoding = encodingOf(head);
  const { name, reader } = recognise(new TextDecoder(encoding).decode(head, { stream: true }), isWhole, FORMS[format]);
  const decoder = new TextDecoder(encoding);
  let partial = "";
  let afterReturn = false;
  let number = 1;

  function* readLast(line: string): Generator<Segment> {
    try {
      yield* reader.read(line, false);
    } catch (error) {
      // A file that was cut off can end in half a byte.
      if (!(error instanceof Slip) || !/[0-9a-f]$/i.test(line) || number === 1) throw error;
      cutOff();
      yield* reader.read(line.slice(0, -1), false);
    }
    yield* reader.end?.() ?? [];
  }

  function* readChunk(chunk: Uint8Array | undefined): Generator<Segment> {
    const text = decoder.decode(chunk, { stream: chunk !== undefined });
    const lines = (afterReturn ? text.replace(/^\n/, "") : text).split(LINE_BREAK);
    if (text) afterReturn = text.endsWith("\r");
    lines[0] = partial + lines[0];
    partial = lines.pop() as string;
    for (const line of lines) {
      yield* reader.read(stripAnsi(line), false);
      number++;
    }
    if (!chunk) return yield* readLast(stripAnsi(partial));
    if (reader.streams && partial.length > PART) {
      yield* reader.read(partial, true);
      partial = "";
    }
    if (partial.length > LINE_LIMIT) throw new Slip(`a line may be at most ${LINE_LIMIT / MIB} MiB`);
  }

  function* read(chunk: Uint8Array | undefined): Generator<Segment> {
    try {
      yield* readChunk(chunk);
    } catch (error) {
      if (!(error instanceof Slip)) throw error;
      throw new Failure(
        "input",
        `Line ${number}: ${error.message}. The file was taken for ${name}.`,
        error.advice ?? `Fix or remove that line.${name === hexLines.name ? ` ${AS_LOG}` : ""}`,
      );
    }
  }

  return { name, read };
}
