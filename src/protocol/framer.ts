import { concat, NO_BYTES, readUint } from "./bytes.ts";
import { decode } from "./codec.ts";
import type { Message, Sender } from "./messages.ts";
import { frameSize, HEADER_SIZE, type Shape, shapesFor, TYPE_COMMAND, TYPE_MASK } from "./shape.ts";

/** A stretch of the stream: one message, or bytes that are none (junk). */
export interface Piece {
  bytes: Uint8Array;
  message: Message | undefined;
}

/** Junk is reported in runs of at most this size, so endless noise takes bounded memory. */
const JUNK_RUN = 1024;

/** The shape of the whole frame at `start`, or whether more bytes could still make one. */
function match(from: Sender, bytes: Uint8Array, start: number): Shape | "partial" | "no" {
  const first = bytes[start] as number;
  if ((first & 0x78) !== TYPE_COMMAND) return "no";
  const available = bytes.length - start;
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

/** The message that these bytes are, if they are exactly one frame. */
export function decodeFrame(from: Sender, bytes: Uint8Array): Message | undefined {
  const found = match(from, bytes, 0);
  return typeof found === "object" && frameSize(bytes, 0) === bytes.length ? decode(found, bytes) : undefined;
}

/**
 * Cuts one direction of a stream into messages. BGAPI has no sync byte and no checksum, so a frame counts only if its
 * type, class, id, length and array length all fit the table. Otherwise one byte is skipped. Every byte comes out
 * again in some piece, and the pieces do not depend on how the input was chunked.
 */
export class Framer {
  readonly #from: Sender;
  #held: Uint8Array = NO_BYTES;
  /** How many of the held bytes are known to be junk. */
  #skipped = 0;

  constructor(from: Sender) {
    this.#from = from;
  }

  /** Whether bytes are held back, which `flush` would release. */
  get holding(): boolean {
    return this.#held.length > 0;
  }

  /** Whether the bytes so far end in what looks like the start of a frame. */
  get isInFrame(): boolean {
    return this.#held.length > this.#skipped;
  }

  push(chunk: Uint8Array): Piece[] {
    // A Node Buffer's `slice` shares memory, so it is viewed as a plain array first.
    const plain =
      chunk.constructor === Uint8Array ? chunk : new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length);
    return this.#cut(this.holding ? concat([this.#held, plain]) : plain, false);
  }

  /** Gives up on a partial frame, after a silence or at the end of a file, and finds the frames behind it. */
  flush(): Piece[] {
    return this.#cut(this.#held, true);
  }

  #cut(bytes: Uint8Array, final: boolean): Piece[] {
    const pieces: Piece[] = [];
    let junkStart = 0;
    let position = this.#skipped;
    const endJunk = (): void => {
      if (position > junkStart) pieces.push({ bytes: bytes.slice(junkStart, position), message: undefined });
      junkStart = position;
    };
    while (position < bytes.length) {
      const found = match(this.#from, bytes, position);
      if (typeof found === "object") {
        endJunk();
        const frame = bytes.slice(position, position + frameSize(bytes, position));
        pieces.push({ bytes: frame, message: decode(found, frame) });
        position += frame.length;
        junkStart = position;
      } else if (found === "partial" && !final) break;
      else if (++position - junkStart === JUNK_RUN) endJunk();
    }
    if (final) endJunk();
    this.#held = junkStart === bytes.length ? NO_BYTES : bytes.slice(junkStart);
    this.#skipped = position - junkStart;
    return pieces;
  }
}
