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

  *push(chunk: Uint8Array): Generator<Segment> {
    this.#passed += this.#start;
    this.#bytes = concat([this.#bytes.subarray(this.#start), chunk]);
    this.#view = new DataView(this.#bytes.buffer);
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
      if (found && "bytes" in found) yield found;
      else if (found) yield* found;
    }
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

  #eachOption(from: number, end: number, take: (code: number, at: number, length: number) => void): void {
    for (let at = from; at + 4 <= end; ) {
      const length = this.#view.getUint16(at + 2, this.#littleEndian);
      if (at + 4 + length > end) throw this.#damaged();
      if (length > 0) take(this.#view.getUint16(at, this.#littleEndian), at + 4, length);
      at += 4 + padded(length);
    }
  }

  #text(at: number, length: number): string {
    return decoder.decode(this.#bytes.subarray(at, at + length));
  }

  #interface(body: number, end: number): Interface {
    const linkType = this.#view.getUint16(body, this.#littleEndian);
    const found = { linkType, isOurs: isOwnLinkType(linkType), ticksPerSecond: 1e6 };
    this.#eachOption(body + 8, end, (code, at, length) => {
      const first = this.#view.getUint8(at);
      if (code === OPTION.timeResolution) found.ticksPerSecond = first & 0x80 ? 2 ** (first & 0x7f) : 10 ** first;
      if (code === OPTION.description && Number(DESCRIPTION.exec(this.#text(at, length))?.[1]) > CAPTURE_VERSION) {
        throw new Failure("input", "The capture was saved by a newer WGM Console.", "Update this one to open it.");
      }
    });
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
    this.#eachOption(body + 12, end, (code, start, length) => {
      const comment = code === OPTION.comment && this.#text(start, length);
      if (comment === BEGAN) this.#gaps.push({ from: this.#heardAt ?? at, to: at });
      this.#isAfterCut ||= comment === CUT;
    });
    this.#heardAt = at;
    this.#notesListening = true;
  }

  #packet(body: number, end: number): Found {
    const data = body + 20;
    const source = data <= end ? this.#interfaces[this.#word(body)] : undefined;
    const length = source ? this.#word(body + 12) : 0;
    if (!source || data + length > end) throw this.#damaged();
    const segment: Segment = {
      bytes: this.#bytes.subarray(data, data + length),
      at: this.#timeOf(body, source),
      whole: true,
      from: undefined,
    };
    if (!source.isOurs) return this.sawOurs ? undefined : this.packets.take(source.linkType, segment.bytes, segment.at);
    this.#eachOption(data + padded(length), end, (code, at, length) => {
      const direction = code === OPTION.packetFlags ? this.#word(at) & 3 : 0;
      if (direction) segment.from = direction === DIRECTION.host ? "host" : "module";
      const opened = code === OPTION.comment && OPENED.exec(this.#text(at, length));
      if (opened) segment.opened = { baudRate: Number(opened[1]), rtscts: opened[2] !== undefined };
    });
    if (this.#isAfterCut) segment.afterCut = true;
    this.#isAfterCut = false;
    this.#heardAt = segment.at;
    this.#opening = segment.opened ?? this.#opening;
    if (this.#gaps.length > 0) segment.opened = { ...this.#opening, gaps: this.#gaps.splice(0) };
    return segment;
  }
}

/** Reads pcapng of either byte order, with any number of sections. In a capture of ours, packets of other link types are skipped. */
export function pcapngReader(cutOff: () => void): ChunkReader {
  const parser = new PcapngParser();
  return (chunk) => {
    if (chunk) return parser.push(chunk);
    if (parser.heldBack > 0) cutOff();
    return parser.sawOthers && !parser.sawOurs ? parser.packets.end() : parser.ending;
  };
}
