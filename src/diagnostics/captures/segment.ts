import type { Sender } from "../../protocol/messages.ts";
import type { Opening } from "../../protocol/traffic.ts";

/** Bytes of one direction, as a capture file holds them. */
export interface Segment {
  bytes: Uint8Array;
  /** Where the file names the direction. */
  from?: Sender;
  at?: number;
  /** No frame goes on past its end. */
  whole?: boolean;
  opened?: Opening;
}

/** Reads one line of a text capture. It throws a plain `Error` for a line that it cannot read. */
export type LineReader = (line: string) => Segment | undefined;

/** Turns a file's chunks into segments. `undefined` marks its end. */
export type ChunkReader = (chunk: Uint8Array | undefined) => Iterable<Segment>;
