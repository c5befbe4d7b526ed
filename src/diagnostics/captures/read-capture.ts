import { Framer, type Piece } from "../../protocol/framer.ts";
import { Interleaver } from "../../protocol/interleaver.ts";
import type { Sender } from "../../protocol/messages.ts";
import { Conversation, type Traffic } from "../../protocol/traffic.ts";
import { mergeFiles } from "./merge-files.ts";
import { type CaptureOptions, readSegments } from "./read-segments.ts";
import type { Segment } from "./segment.ts";

export const CUT_OFF = "The capture is cut off. It was read up to the cut.";

type Chunks = AsyncIterable<Uint8Array>;

interface Side {
  from: Sender;
  framer: Framer;
  /** The time of its last bytes. */
  at: number | undefined;
  add: (piece: Piece) => void;
}

/** Reads a capture of any form as it streams in, and gives its traffic in batches. Two files, one for each direction, are merged by time. */
export async function* readCapture(
  file: Chunks | readonly [Chunks, Chunks],
  options: CaptureOptions,
): AsyncGenerator<Traffic[]> {
  const conversation = new Conversation();
  const host = sideOf("host");
  const module = sideOf("module");
  const interleaver = Array.isArray(file) ? new Interleaver() : undefined;
  const batch: Traffic[] = [];
  let isCutOff = false;
  let endsInFrame = false;
  let keepsHalfFrames = false;
  const reading: CaptureOptions = {
    ...options,
    onCutOff() {
      isCutOff = true;
    },
    onForm(form) {
      keepsHalfFrames = /pcapng|bundle/.test(form);
      options.onForm?.(form);
    },
  };

  function sideOf(from: Sender): Side {
    const side: Side = { from, framer: new Framer(from, options), at: undefined, add: (piece) => add(side, piece) };
    return side;
  }

  function release(until: number): void {
    if (interleaver)
      for (const piece of interleaver.take(until)) batch.push(conversation.add(piece.from, piece, piece.at));
  }

  function add({ from, at }: Side, piece: Piece): void {
    if (from === "host" && piece.message) module.framer.expectEcho(piece.bytes);
    if (interleaver) interleaver.push({ bytes: piece.bytes, message: piece.message, from, at: at ?? 0 });
    else batch.push(conversation.add(from, piece, at));
  }

  function take({ bytes, from = options.from, at, whole, opened, afterCut, padding }: Segment): void {
    const side = from === "host" ? host : module;
    const { framer } = side;
    const first = batch.length;
    if (padding && !framer.isInFrame) return;
    if (opened) conversation.reopened(opened);
    if (bytes.length > 0) side.at = at;
    framer.feed(bytes, side.add);
    if (bytes.length > 0) endsInFrame = framer.isInFrame;
    if (whole && framer.holding) framer.flush().forEach(side.add);
    if (at !== undefined) release(at);
    if (afterCut && batch[first]) batch[first].afterCut = true;
  }

  // V8 optimises a loop much sooner in a plain function than in an asynchronous one.
  function takeAll(segments: readonly Segment[]): void {
    for (const segment of segments) take(segment);
  }

  try {
    for await (const segments of Symbol.asyncIterator in file
      ? readSegments(file, reading)
      : mergeFiles(file, reading)) {
      takeAll(segments);
      yield batch.splice(0);
    }
    // In a pcapng file, half a frame is what was on the line.
    if (isCutOff || (endsInFrame && !keepsHalfFrames)) options.onCutOff?.();
  } finally {
    // Also before an error, so that nothing readable is lost.
    for (const side of [host, module]) side.framer.flush().forEach(side.add);
    release(Number.POSITIVE_INFINITY);
    yield batch;
  }
}
