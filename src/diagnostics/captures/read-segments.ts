import { chunksOf, concat, NO_BYTES, toHex } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import type { Sender } from "../../protocol/messages.ts";
import type { Ending } from "../../protocol/traffic.ts";
import type { BundleLabel } from "../bundle/format.ts";
import { pcapReader } from "./pcap-reader.ts";
import { pcapngReader } from "./pcapng-reader.ts";
import type { ChunkReader, Segment } from "./segment.ts";
import { refuseMixed, StreamSorter } from "./streams.ts";

export const CAPTURE_FORMATS = ["raw", "hex", "wifigui", "log", "pcapng", "bundle"] as const;
export type CaptureFormat = (typeof CAPTURE_FORMATS)[number];

const HEAD_SIZE = 8192;
/** Keeps each batch small, whatever size the source's chunks have. */
const SLICE = 65_536;
const BATCH = 4096;

export interface CaptureOptions {
  /** The direction of bytes that name none. */
  from: Sender;
  /** Detected from the content, if left out. */
  format?: CaptureFormat;
  /** The bytes of the traffic may be views of larger blocks. That is faster, for a caller that keeps little of the traffic. */
  views?: boolean;
  /** Called if the file ends in the middle of something. */
  onCutOff?: () => void;
  /** Told what the file was taken for, in words that end "It was read as …". */
  onForm?: (form: string) => void;
  /** Called for a support bundle, once it has been read. */
  onLabel?: (label: BundleLabel) => void;
  /** Called at the end of a capture that says when listening ended. */
  onEnding?: (ending: Ending) => void;
  /** Told what was found out or left out, such as a baud rate, in whole sentences. */
  onNote?: (note: string) => void;
}

/** The first bytes, enough to tell the format by, and all the bytes again from the start. */
async function peek(chunks: AsyncIterable<Uint8Array>): Promise<[head: Uint8Array, all: AsyncIterable<Uint8Array>]> {
  const source = chunks[Symbol.asyncIterator]();
  let head: Uint8Array = NO_BYTES;
  while (head.length < HEAD_SIZE) {
    const next = await source.next();
    if (next.done) break;
    head = concat([head, next.value]);
  }
  async function* all(): AsyncGenerator<Uint8Array> {
    yield* chunksOf(head, SLICE);
    for await (const chunk of { [Symbol.asyncIterator]: () => source }) yield* chunksOf(chunk, SLICE);
  }
  return [head.subarray(0, HEAD_SIZE), all()];
}

/** With its code pages it takes as long to load as 20,000 frames take to read, so it is loaded only where it is needed. */
const loadTextReader = (): Promise<typeof import("./text/text-reader.ts")> => import("./text/text-reader.ts");

type Format = CaptureFormat | "pcap" | "sigrok" | "bytes" | "any";

async function formatOf(head: Uint8Array): Promise<Format> {
  const magic = toHex(head.subarray(0, 4));
  if (magic === "0a0d0d0a") return "pcapng";
  const firstName = String.fromCharCode(...head.subarray(30, 30 + (head[26] ?? 0)));
  if (magic === "504b0304") return firstName === "version" || firstName === "metadata" ? "sigrok" : "bundle";
  if (/^(a1b2(c3d4|3c4d)|(d4c3|4d3c)b2a1)$/.test(magic)) return "pcap";
  if (magic.startsWith("1f8b08")) throw new Failure("input", "This file is packed with gzip.", "Unpack it first.");
  return head.length > 0 && (await loadTextReader()).isText(head) ? "any" : "bytes";
}

async function readerFor(
  format: Exclude<Format, "sigrok">,
  head: Uint8Array,
  cutOff: () => void,
): Promise<{ name: string; read: ChunkReader }> {
  const undoing = format === "bytes" && (await import("./decoded-bytes.ts")).readerOfDecodedBytes(head);
  if (undoing) return { name: "raw bytes that were saved as text", read: undoing };
  if (format === "raw" || format === "bytes") return { name: "raw bytes", read: (bytes) => (bytes ? [{ bytes }] : []) };
  if (format === "pcap") return { name: "pcap", read: pcapReader(head, cutOff) };
  if (format === "pcapng" || format === "bundle")
    return { name: format === "bundle" ? "a support bundle" : format, read: pcapngReader(cutOff) };
  return (await loadTextReader()).textReader({ head, isWhole: head.length < HEAD_SIZE, format }, cutOff);
}

async function* readChunks(chunks: AsyncIterable<Uint8Array>, read: ChunkReader): AsyncGenerator<Iterable<Segment>> {
  for await (const chunk of chunks) yield read(chunk);
  yield read(undefined);
}

/** A file's bytes of the line, each with its side if the file tells that. What came before an error is given before it. */
export async function* readSegments(
  file: AsyncIterable<Uint8Array>,
  options: CaptureOptions,
): AsyncGenerator<Segment[]> {
  const [head, all] = await peek(file);
  const format = options.format ?? (await formatOf(head));
  const cutOff = (): void => options.onCutOff?.();
  let runs: AsyncIterable<Iterable<Segment>>;
  if (format === "sigrok") {
    options.onForm?.("a sigrok session");
    runs = (await import("./levels/sigrok-session.ts")).readSigrokSession(all, cutOff);
  } else {
    const { name, read } = await readerFor(format, head, cutOff);
    options.onForm?.(name);
    const chunks =
      format === "bundle" ? (await import("./unzip.ts")).captureInBundle(all, cutOff, options.onLabel) : all;
    runs = readChunks(chunks, read);
  }
  const batch: Segment[] = [];
  const sorter = new StreamSorter(options.from, (segment) => batch.push(segment));
  /** The first bytes of a text that names no direction, until they have been judged. */
  let unmarked: number[] | undefined = format === "any" ? [] : undefined;

  function judgeUnmarked(): void {
    if (unmarked) refuseMixed(Uint8Array.from(unmarked));
    unmarked = undefined;
  }

  try {
    for await (const run of runs) {
      for (const segment of run) {
        if (segment.note) options.onNote?.(segment.note);
        if (segment.ending) options.onEnding?.(segment.ending);
        if (unmarked && unmarked.length < HEAD_SIZE && !segment.from && !segment.stream)
          unmarked.push(...segment.bytes.subarray(0, HEAD_SIZE));
        sorter.push(segment);
        if (batch.length >= BATCH) yield batch.splice(0);
      }
      if (unmarked && unmarked.length >= HEAD_SIZE) judgeUnmarked();
      yield batch.splice(0);
    }
    judgeUnmarked();
    sorter.end();
    if (sorter.leftOut > 0)
      options.onNote?.(`Other streams in the file hold no BGAPI, and were left out: ${sorter.leftOut}.`);
  } finally {
    yield batch;
  }
}
