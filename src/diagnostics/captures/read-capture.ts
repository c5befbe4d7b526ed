import { concat } from "../../protocol/bytes.ts";
import { Failure, messageOf } from "../../protocol/failure.ts";
import { Framer } from "../../protocol/framer.ts";
import type { Sender } from "../../protocol/messages.ts";
import { sniffEncoding } from "../../protocol/text-file.ts";
import { Conversation, type Traffic } from "../../protocol/traffic.ts";
import { hexLineReader, looksLikeHex } from "./hex-text.ts";
import type { LineReader, Segment } from "./segment.ts";
import { isWifiGuiLine, readWifiGuiLine } from "./wifigui-log.ts";

export const CAPTURE_LIMIT = 512 * 1024 * 1024;
export const CAPTURE_FORMATS = ["raw", "hex", "wifigui"] as const;
export type CaptureFormat = (typeof CAPTURE_FORMATS)[number];

const HEAD_SIZE = 8192;
const LINE_BREAK = /\r\n|\r|\n/;

export interface CaptureOptions {
  /** The direction of bytes that name none. */
  from: Sender;
  /** Told from the content, if left out. */
  format?: CaptureFormat;
}

/** The same bytes, with the first chunk large enough to tell the format by. */
async function* headFirst(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let head: Uint8Array[] | undefined = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (!head) yield chunk;
    else if (head.push(chunk) && size >= HEAD_SIZE) {
      yield concat(head);
      head = undefined;
    }
  }
  if (head) yield concat(head);
}

/** Turns chunks into segments. `undefined` marks the end of the file. */
type ChunkReader = (chunk: Uint8Array | undefined) => Iterable<Segment>;

function textReader(encoding: string, readLine: LineReader): ChunkReader {
  const decoder = new TextDecoder(encoding);
  let partial = "";
  let afterReturn = false;
  let number = 0;
  return function* (chunk) {
    const text = decoder.decode(chunk, { stream: chunk !== undefined });
    const lines = (afterReturn ? text.replace(/^\n/, "") : text).split(LINE_BREAK);
    if (text) afterReturn = text.endsWith("\r");
    lines[0] = partial + lines[0];
    partial = chunk ? (lines.pop() as string) : "";
    for (const line of lines) {
      let segment: Segment | undefined;
      number++;
      try {
        segment = readLine(line);
      } catch (error) {
        throw new Failure(
          "input",
          `Line ${number}: ${messageOf(error)}.`,
          "Mend or remove that line. All before it was read.",
        );
      }
      if (segment) yield segment;
    }
  };
}

function readerFor(head: Uint8Array, forced: CaptureFormat | undefined): ChunkReader {
  const sample = head.subarray(0, HEAD_SIZE);
  const encoding = sniffEncoding(sample);
  const lines = new TextDecoder(encoding).decode(sample).split(LINE_BREAK);
  const found = !encoding ? "raw" : lines.some(isWifiGuiLine) ? "wifigui" : looksLikeHex(lines) ? "hex" : "raw";
  const format = forced ?? found;
  if (format === "raw") return (bytes) => (bytes ? [{ bytes }] : []);
  return textReader(encoding ?? "utf-8", format === "hex" ? hexLineReader() : readWifiGuiLine);
}

/** Reads a capture of any format as it streams in, and gives its traffic in batches. */
export async function* readCapture(
  chunks: AsyncIterable<Uint8Array>,
  options: CaptureOptions,
): AsyncGenerator<Traffic[]> {
  const conversation = new Conversation();
  const framers = { host: new Framer("host"), module: new Framer("module") };
  const batch: Traffic[] = [];
  let read: ChunkReader | undefined;

  function take({ bytes, from = options.from, at, whole }: Segment): void {
    const pieces = framers[from].push(bytes).concat(whole ? framers[from].flush() : []);
    for (const piece of pieces) batch.push(conversation.add(from, piece, at));
  }

  try {
    for await (const chunk of headFirst(chunks)) {
      read ??= readerFor(chunk, options.format);
      for (const segment of read(chunk)) take(segment);
      yield batch.splice(0);
    }
    for (const segment of read?.(undefined) ?? []) take(segment);
  } finally {
    // Also before an error, so that nothing readable is lost.
    for (const from of ["host", "module"] as const) take({ bytes: new Uint8Array(), from, whole: true });
    yield batch;
  }
}
