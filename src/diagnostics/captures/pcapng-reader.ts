import { concat, NO_BYTES } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import type { Opening, Unheard } from "../../protocol/traffic.ts";
import { MIB } from "../../protocol/units.ts";
import { isOwnLinkType, Packets } from "./packets/packets.ts";
import {
  BEGAN,
  BLOCK,
  BYTE_ORDER_MAGIC,
  CAPTURE_VERSION,
  CUT,
  DESCRIPTION,
  DIRECTION,
  OPENED,
  OPTION,
  padded,
} from "./pcapng.ts";
import type { ChunkReader, Segment } from "./segment.ts";

const SMALLEST_BLOCK = 12;
const LARGEST_BLOCK = 16 * MIB;
const decoder = new TextDecoder();

interface Interface {
  linkType: number;
  isOurs: boolean;
  ticksPerSecond: number;
}

/** What one block holds. A packet of ours is one segment, and one of TCP or USB may release several. */
type Found = Segment | Iterable<Segment> | undefined;

class PcapngParser {
  #bytes = NO_BYTES;
  /** That of `#bytes`. Asking for it each time, as `subarray` does, takes as long as making the view. */
  #buffer = NO_BYTES.buffer;
  #view: DataView = new DataView(NO_BYTES.buffer);
  /** Where the next block starts in `#bytes`, and how much of the file came before them. */
  #start = 0;
  #passed = 0;
  #littleEndian = true;
  #interfaces: Interface[] = [];
  #opening: Opening = { baudRate: 115_200, rtscts: false };
  /** The gaps since the last packet, and the last time at which the port is known to have been listened to. */
  #gaps: Unheard[] = [];
  #heardAt: number | undefined;
  #notesListening = false;
  #isAfterCut = false;
  readonly packets = new Packets();
  sawOurs = false;
  sawOthers = false;

  get heldBack(): number {
    return this.#bytes.length - this.#start;
  }

  get ending(): Segment[] {
    return this.#notesListening ? [{ bytes: NO_BYTES, ending: { gaps: this.#gaps, at: this.#heardAt ?? 0 } }] : [];
  }

  /** Adds what the chunk completes to `segments`. */
  push(chunk: Uint8Array, segments: Segment[]): void {
    this.#passed += this.#start;
    this.#bytes = concat([this.#bytes.subarray(this.#start), chunk]);
    this.#buffer = this.#bytes.buffer;
    this.#view = new DataView(this.#buffer);
    this.#start = 0;
    while (this.heldBack >= SMALLEST_BLOCK) {
      const start = this.#start;
      const type = this.#word(start);
      if (type === BLOCK.section) this.#littleEndian = this.#view.getUint32(start + 8, true) === BYTE_ORDER_MAGIC;
      const size = this.#word(start + 4);
      if (size < SMALLEST_BLOCK || size % 4 !== 0 || size > LARGEST_BLOCK) throw this.#damaged();
      if (size > this.heldBack) return;
      if (this.#word(start + size - 4) !== size) throw this.#damaged();
      const found = this.#block(type, start + 8, start + size - 4);
      this.#start += size;
      if (found && "bytes" in found) segments.push(found);
      else if (found) for (const segment of found) segments.push(segment);
    }
  }

  #part(at: number, length: number): Uint8Array {
    return new Uint8Array(this.#buffer, at, length);
  }

  #word(at: number): number {
    return this.#view.getUint32(at, this.#littleEndian);
  }

  #damaged(): Failure {
    return new Failure(
      "input",
      `The capture is damaged at byte ${this.#passed + this.#start}.`,
      "All before that was read.",
    );
  }

  #block(type: number, body: number, end: number): Found {
    if (type === BLOCK.section) this.#interfaces = [];
    else if (type === BLOCK.interface) this.#interfaces.push(this.#interface(body, end));
    else if (type === BLOCK.packet) return this.#packet(body, end);
    else if (type === BLOCK.statistics && body + 12 <= end) this.#listening(body, end);
    else if (type === BLOCK.simplePacket && this.#interfaces[0]?.isOurs) {
      return { bytes: this.#bytes.subarray(body + 4, Math.min(end, body + 4 + this.#word(body))) };
    }
    return undefined;
  }

  #half(at: number): number {
    return this.#view.getUint16(at, this.#littleEndian);
  }

  /** Where the first option with a value is, from `from` on, or `end` if there is none. */
  #optionFrom(from: number, end: number): number {
    for (let at = from; at + 4 <= end; at += 4) {
      const length = this.#half(at + 2);
      if (at + 4 + length > end) throw this.#damaged();
      if (length > 0) return at;
    }
    return end;
  }

  #nextOption(at: number, end: number): number {
    return this.#optionFrom(at + 4 + padded(this.#half(at + 2)), end);
  }

  #textOf(option: number): string {
    return decoder.decode(this.#part(option + 4, this.#half(option + 2)));
  }

  #interface(body: number, end: number): Interface {
    const linkType = this.#half(body);
    const found = { linkType, isOurs: isOwnLinkType(linkType), ticksPerSecond: 1e6 };
    for (let option = this.#optionFrom(body + 8, end); option < end; option = this.#nextOption(option, end)) {
      const code = this.#half(option);
      const first = this.#view.getUint8(option + 4);
      if (code === OPTION.timeResolution) found.ticksPerSecond = first & 0x80 ? 2 ** (first & 0x7f) : 10 ** first;
      if (code === OPTION.description && Number(DESCRIPTION.exec(this.#textOf(option))?.[1]) > CAPTURE_VERSION) {
        throw new Failure("input", "The capture was saved by a newer WGM Console.", "Update this one to open it.");
      }
    }
    this.sawOurs ||= found.isOurs;
    this.sawOthers ||= !found.isOurs;
    return found;
  }

  #timeOf(body: number, { ticksPerSecond }: Interface): number | undefined {
    const at = (this.#word(body + 4) * 2 ** 32 + this.#word(body + 8)) / (ticksPerSecond / 1000);
    return at > 0 && at < 8.64e15 ? at : undefined;
  }

  #listening(body: number, end: number): void {
    const source = this.#interfaces[this.#word(body)];
    const at = source?.isOurs ? this.#timeOf(body, source) : undefined;
    if (at === undefined) return;
    for (let option = this.#optionFrom(body + 12, end); option < end; option = this.#nextOption(option, end)) {
      const comment = this.#half(option) === OPTION.comment && this.#textOf(option);
      if (comment === BEGAN) this.#gaps.push({ from: this.#heardAt ?? at, to: at });
      this.#isAfterCut ||= comment === CUT;
    }
    this.#heardAt = at;
    this.#notesListening = true;
  }

  #packet(body: number, end: number): Found {
    const data = body + 20;
    const source = data <= end ? this.#interfaces[this.#word(body)] : undefined;
    const length = source ? this.#word(body + 12) : 0;
    if (!source || data + length > end) throw this.#damaged();
    const segment: Segment = {
      bytes: this.#part(data, length),
      at: this.#timeOf(body, source),
      whole: true,
      from: undefined,
    };
    if (!source.isOurs) return this.sawOurs ? undefined : this.packets.take(source.linkType, segment.bytes, segment.at);
    const options = data + padded(length);
    for (let option = this.#optionFrom(options, end); option < end; option = this.#nextOption(option, end)) {
      const code = this.#half(option);
      const direction = code === OPTION.packetFlags ? this.#word(option + 4) & 3 : 0;
      if (direction) segment.from = direction === DIRECTION.host ? "host" : "module";
      const opened = code === OPTION.comment && OPENED.exec(this.#textOf(option));
      if (opened) segment.opened = { baudRate: Number(opened[1]), rtscts: opened[2] !== undefined };
    }
    if (this.#isAfterCut) segment.afterCut = true;
    this.#isAfterCut = false;
    this.#heardAt = segment.at;
    this.#opening = segment.opened ?? this.#opening;
    if (this.#gaps.length > 0) segment.opened = { ...this.#opening, gaps: this.#gaps.splice(0) };
    return segment;
  }
}

function* thenThrow(segments: readonly Segment[], error: unknown): Generator<Segment> {
  yield* segments;
  throw error;
}

/** An array is much quicker to go through than a generator. What came before an error is still given before it. */
function segmentsIn(chunk: Uint8Array, parser: PcapngParser): Iterable<Segment> {
  const segments: Segment[] = [];
  try {
    parser.push(chunk, segments);
    return segments;
  } catch (error) {
    return thenThrow(segments, error);
  }
}

/** Reads pcapng of either byte order, with any number of sections. In a capture of ours, packets of other link types are skipped. */
export function pcapngReader(cutOff: () => void): ChunkReader {
  const parser = new PcapngParser();
  return (chunk) => {
    if (chunk) return segmentsIn(chunk, parser);
    if (parser.heldBack > 0) cutOff();
    return parser.sawOthers && !parser.sawOurs ? parser.packets.end() : parser.ending;
  };
}
