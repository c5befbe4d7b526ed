import { concat } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { Framer } from "../../protocol/framer.ts";
import type { Sender } from "../../protocol/messages.ts";
import { framedBytes, guessSender, otherSide } from "../../protocol/senders.ts";
import { IdleFilter } from "../../protocol/spi.ts";
import type { Segment, Stream } from "./segment.ts";

/** A connection is judged by this much of its start, or earlier if too much is waiting behind it. */
const SAMPLE = 8192;
const WAITING = { bytes: 8 << 20, segments: 200_000 };

interface Direction {
  likely: Sender;
  sample: Uint8Array[];
  sender?: Sender;
  /** For a pipe: whether it carries the module's line, once that is known. */
  isLine?: boolean;
  isPipe?: boolean;
}

interface Connection {
  directions: Map<string, Direction>;
  size: number;
  verdict?: "ours" | "other";
  isOver?: boolean;
}

/** A command can have the very shape of its response, so one stream with both sides in it would be misread. */
export function refuseMixed(bytes: Uint8Array): void {
  const sender = guessSender(bytes).sender ?? "module";
  const framer = new Framer(sender);
  const skipped = [...framer.push(bytes), ...framer.flush()].filter(({ message }) => !message);
  const others = skipped.filter((piece) => framedBytes(piece.bytes, otherSide(sender)) === piece.bytes.length);
  if (others.length < 2 || others.length < skipped.length / 2) return;
  const advice = "Mark each line with TX or RX, or export each wire with a decoder or a name of its own.";
  throw new Failure("input", "This file mixes both directions, and does not say which byte is whose.", advice);
}

function holdsFrames(framed: number, bytes: Uint8Array): boolean {
  return framed > 0 && framed >= bytes.length / 2;
}

/** Decides for the pipes of a USB device that are new. Gives whether any of its pipes carries the line. */
function choosePipes(pipes: readonly Direction[], isOnlyDevice: boolean): boolean {
  const fresh = pipes.filter(({ isLine }) => isLine === undefined);
  for (const pipe of fresh) {
    const bytes = concat(pipe.sample.splice(0));
    pipe.sender = pipe.likely;
    pipe.isLine = holdsFrames(framedBytes(bytes, pipe.likely), bytes);
  }
  const isOurs = isOnlyDevice || pipes.some(({ isLine }) => isLine);
  for (const side of ["host", "module"]) {
    const ofSide = pipes.filter(({ likely }) => likely === side);
    if (ofSide.filter(({ isLine }) => isLine).length > 1) {
      const advice = "Filter it down to the endpoints of one port, and save that.";
      throw new Failure("input", "This file holds BGAPI on several ports of one adapter.", advice);
    }
    // The only pipe of its side is evidence even if it reads as noise, as at a wrong baud rate.
    if (isOurs && ofSide.length === 1) (ofSide[0] as Direction).isLine = true;
  }
  return pipes.some(({ isLine }) => isLine);
}

function senderBeside(own: Direction, { directions }: Connection): Sender {
  const other = [...directions.values()].find((each) => each !== own)?.sender;
  return other ? otherSide(other) : own.likely;
}

/** Works out which streams of a file carry BGAPI, and which side sent each. Segments keep their order. */
export class StreamSorter {
  readonly #connections = new Map<string, Connection>();
  readonly #idle = new Map<unknown, IdleFilter>();
  readonly #from: Sender;
  readonly #give: (segment: Segment) => void;
  #waiting: Segment[] = [];
  #waitingBytes = 0;
  #present: Connection | undefined;

  /** `give` gets each segment of the module's line, once its side is known. */
  constructor(from: Sender, give: (segment: Segment) => void) {
    this.#from = from;
    this.#give = give;
  }

  /** How many connections were left out, because they hold no BGAPI. */
  get leftOut(): number {
    return [...this.#connections.values()].filter(({ verdict }) => verdict === "other").length;
  }

  push(given: Segment): void {
    const segment = given.idles ? this.#withoutIdle(given) : given;
    if (!segment.stream) this.#give(segment);
    else if (segment.bytes.length > 0 || segment.gap) this.#sort(segment, segment.stream);
  }

  end(): void {
    this.#release();
    if (this.#connections.size > 0 && !this.#present)
      throw new Failure(
        "input",
        "None of the streams in this file holds BGAPI.",
        "Capture the module's own port or connection.",
      );
  }

  #sort(segment: Segment, stream: Stream): void {
    const connection = this.#note(segment, stream);
    const direction = connection.directions.get(stream.direction) as Direction;
    const isJudged = connection.verdict && (!direction.isPipe || direction.isLine !== undefined);
    if (isJudged && this.#waiting.length === 0) {
      this.#pass(segment);
      return;
    }
    this.#waiting.push(segment);
    this.#waitingBytes += segment.bytes.length;
    const isFull = this.#waitingBytes > WAITING.bytes || this.#waiting.length > WAITING.segments;
    if (isFull || (!connection.verdict && connection.size >= SAMPLE && this.#connections.size === 1)) this.#release();
  }

  #withoutIdle(segment: Segment): Segment {
    const key = segment.stream?.direction ?? segment.from;
    const filter = this.#idle.get(key) ?? new IdleFilter();
    this.#idle.set(key, filter);
    return { ...segment, bytes: filter.push(segment.bytes) };
  }

  #note({ bytes, from = this.#from }: Segment, stream: Stream): Connection {
    const connection: Connection = this.#connections.get(stream.connection) ?? { directions: new Map(), size: 0 };
    const direction = connection.directions.get(stream.direction) ?? {
      likely: from,
      sample: [],
      isPipe: stream.isPipe,
    };
    this.#connections.set(stream.connection, connection);
    connection.directions.set(stream.direction, direction);
    const isOpen = stream.isPipe ? direction.isLine === undefined : !connection.verdict;
    if (isOpen && (connection.size < SAMPLE || direction.sample.length < 16)) direction.sample.push(bytes);
    connection.size += bytes.length;
    if (connection.directions.size > 2 && !stream.isPipe)
      throw new Failure(
        "input",
        "This file has more than two channels.",
        "Export only the two that carry the module's traffic.",
      );
    return connection;
  }

  #release(): void {
    for (const connection of this.#connections.values()) {
      const pipes = [...connection.directions.values()].filter(({ isPipe }) => isPipe);
      if (pipes.length === 0) connection.verdict ??= this.#judge(connection);
      else connection.verdict = choosePipes(pipes, this.#connections.size === 1) ? "ours" : "other";
    }
    this.#waitingBytes = 0;
    for (const segment of this.#waiting.splice(0)) this.#pass(segment);
  }

  #judge({ directions }: Connection): "ours" | "other" {
    const guesses = [...directions.values()].map((direction) => {
      const bytes = concat(direction.sample.splice(0));
      return { direction, bytes, ...guessSender(bytes) };
    });
    const [best] = guesses.filter(({ sender }) => sender).sort((a, b) => b.framed - a.framed);
    if (best?.sender) best.direction.sender = best.sender;
    const isOnly = this.#connections.size === 1;
    if (isOnly && guesses[0] && guesses.length === 1) refuseMixed(guesses[0].bytes);
    // A single line that reads as noise is evidence too, as of a wrong baud rate.
    return isOnly || guesses.some(({ framed, bytes }) => holdsFrames(framed, bytes)) ? "ours" : "other";
  }

  #pass(segment: Segment): void {
    const stream = segment.stream as Stream;
    const connection = this.#connections.get(stream.connection) as Connection;
    const own = connection.directions.get(stream.direction) as Direction;
    if (connection.verdict === "other" || own.isLine === false) return;
    if (segment.gap)
      throw new Failure(
        "input",
        segment.gap,
        "Capture again, so that no byte is missing. Everything before this was read.",
      );
    if (connection.isOver)
      throw new Failure(
        "input",
        "This file holds BGAPI on several connections at the same time.",
        "Filter it down to one module's connection, and save that.",
      );
    if (this.#present && this.#present !== connection) {
      this.#present.isOver = true;
      for (const from of ["host", "module"] as const)
        this.#give({ bytes: segment.bytes.subarray(0, 0), from, whole: true });
    }
    this.#present = connection;
    own.sender ??= senderBeside(own, connection);
    this.#give({ ...segment, from: own.sender, stream: undefined });
  }
}
