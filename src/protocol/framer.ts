import { readUint } from "./bytes.ts";
import { copyOf, decode, type Part, viewOf } from "./codec.ts";
import type { Message, Sender } from "./messages.ts";
import { frameSize, HEADER_SIZE, type Shape, shapesFor, TYPE_COMMAND, TYPE_MASK } from "./shape.ts";

/** A stretch of the stream: one message, or bytes that are none (junk). */
export interface Piece {
  bytes: Uint8Array;
  message: Message | undefined;
}

/** Junk is reported in runs of at most this size, so endless noise takes bounded memory. */
const JUNK_RUN = 1024;
/** More than can ever be held back: a run of junk, and the longest frame. */
const BUFFER_SIZE = 8192;

function junk(bytes: Uint8Array): Piece {
  return { bytes, message: undefined };
}

/** The shape of the whole frame at `start`, or whether more bytes could still make one. */
function match(from: Sender, bytes: Uint8Array, start: number, end: number): Shape | "partial" | "no" {
  const first = bytes[start] as number;
  if ((first & 0x78) !== TYPE_COMMAND) return "no";
  const available = end - start;
  if (available < HEADER_SIZE) return "partial";
  const shapes = shapesFor(from, first & TYPE_MASK, bytes[start + 2] as number, bytes[start + 3] as number);
  if (!shapes) return "no";
  const size = frameSize(bytes, start);
  for (const shape of shapes) {
    if (shape.array) {
      if (size < shape.size) continue;
      if (available < shape.size) return "partial";
      if (readUint(bytes, start + shape.array.offset, shape.array.size) !== size - shape.size) continue;
    } else if (size !== shape.size && size !== shape.oldSize) continue;
    return available < size ? "partial" : shape;
  }
  return "no";
}

/** Whether the bytes at `start` are the whole of `frame`, or could still become it. */
function repeats(frame: Uint8Array, bytes: Uint8Array, start: number, end: number): "whole" | "partial" | "no" {
  const count = Math.min(frame.length, end - start);
  for (let i = 0; i < count; i++) if (bytes[start + i] !== frame[i]) return "no";
  return count === frame.length ? "whole" : "partial";
}

/** The message that these bytes are, if they are exactly one frame. */
export function decodeFrame(from: Sender, bytes: Uint8Array): Message | undefined {
  const found = match(from, bytes, 0, bytes.length);
  return typeof found === "object" && frameSize(bytes, 0) === bytes.length ? decode(found, bytes) : undefined;
}

/**
 * Cuts one direction of a stream into messages. BGAPI has no sync byte and no checksum, so a frame counts only if its
 * type, class, id, length and array length all fit the table. Otherwise one byte is skipped. Every byte comes out
 * again in some piece, and the pieces do not depend on how the input was chunked.
 */
export class Framer {
  readonly #from: Sender;
  readonly #partOfChunk: Part;
  /** Holds the bytes that are not yet in a piece. It is used again and again, because allocating costs more than decoding. */
  readonly #buffer = new Uint8Array(BUFFER_SIZE);
  #held = 0;
  /** How many of the held bytes are known to be junk. */
  #skipped = 0;
  #sent: Uint8Array | undefined;

  /**
   * With `views`, a piece and its array may be views of the chunk, which saves most of the work for long frames. The caller
   * must then leave its chunks unchanged, and a piece that it keeps holds on to the whole chunk.
   */
  constructor(from: Sender, { views = false } = {}) {
    this.#from = from;
    this.#partOfChunk = views ? viewOf : copyOf;
  }

  /** Whether bytes are held back, which `flush` would release. */
  get holding(): boolean {
    return this.#held > 0;
  }

  /** Whether the bytes so far end in what looks like the start of a frame. */
  get isInFrame(): boolean {
    return this.#held > this.#skipped;
  }

  /** Names the frame that last went the other way. Its echo comes out as one piece, whatever frames its payload holds. */
  expectEcho(sent: Uint8Array | undefined): void {
    this.#sent = sent;
  }

  push(chunk: Uint8Array): Piece[] {
    const pieces: Piece[] = [];
    this.feed(chunk, (piece) => pieces.push(piece));
    return pieces;
  }

  /** Does what `push` does, and hands over each piece at once. `take` must not give this framer more bytes. */
  feed(given: Uint8Array, take: (piece: Piece) => void): void {
    // The parts of a Node buffer would be buffers too, and the `slice` of those makes no copy.
    const chunk =
      given.constructor === Uint8Array ? given : new Uint8Array(given.buffer, given.byteOffset, given.length);
    for (let taken = 0; taken < chunk.length; ) {
      if (this.#held === 0) {
        this.#cut(take, chunk, taken, chunk.length, false);
        break;
      }
      const count = Math.min(chunk.length - taken, BUFFER_SIZE - this.#held);
      this.#buffer.set(viewOf(chunk, taken, taken + count), this.#held);
      taken += count;
      this.#cut(take, this.#buffer, 0, this.#held + count, false);
    }
  }

  /** Gives up on a partial frame, after a silence or at the end of a file, and finds the frames behind it. */
  flush(): Piece[] {
    const pieces: Piece[] = [];
    this.#cut((piece) => pieces.push(piece), this.#buffer, 0, this.#held, true);
    return pieces;
  }

  /** `bytes` are the buffer, or a chunk while the buffer is empty. What is not given out goes to the start of the buffer. */
  #cut(take: (piece: Piece) => void, bytes: Uint8Array, start: number, end: number, final: boolean): void {
    const part = bytes === this.#buffer ? copyOf : this.#partOfChunk;
    let junkStart = start;
    let position = start + this.#skipped;
    while (position < end) {
      const found = match(this.#from, bytes, position, end);
      const echo = this.#sent && typeof found !== "object" ? repeats(this.#sent, bytes, position, end) : "no";
      if ((found === "partial" || echo === "partial") && !final) break;
      if (typeof found === "object" || echo === "whole") {
        if (position > junkStart) take(junk(part(bytes, junkStart, position)));
        const frame = part(bytes, position, position + frameSize(bytes, position));
        take({ bytes: frame, message: typeof found === "object" ? decode(found, frame, part) : undefined });
        position += frame.length;
        junkStart = position;
      } else if (++position - junkStart === JUNK_RUN) {
        take(junk(part(bytes, junkStart, position)));
        junkStart = position;
      }
    }
    if (final && end > junkStart) take(junk(part(bytes, junkStart, end)));
    const released = final ? end : junkStart;
    const isInPlace = bytes === this.#buffer && released === 0;
    if (released < end && !isInPlace) this.#buffer.set(viewOf(bytes, released, end));
    this.#held = end - released;
    this.#skipped = position - released;
  }
}
