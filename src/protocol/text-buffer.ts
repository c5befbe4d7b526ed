const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

const FIRST_SIZE = 256;
/** A buffer that has grown past this is not used again, so one long text holds no memory for good. */
const LARGEST_KEPT = 1 << 20;
const DIGITS = encoder.encode("0123456789abcdef");
/** The two digits of each byte, as one little-endian number. */
const HEX_PAIRS = Uint16Array.from(
  { length: 256 },
  (_, byte) => (DIGITS[byte >> 4] as number) | ((DIGITS[byte & 15] as number) << 8),
);

const hexPairAt = (bytes: Uint8Array, at: number): number => HEX_PAIRS[bytes[at] as number] as number;

/** A text that is added again and again. It is encoded once, and copied eight bytes at a time. */
export class Phrase {
  readonly length: number;
  /** No eight bytes of UTF-8 read as NaN, so each of these numbers keeps its bits. */
  readonly words: number[] = [];

  constructor(text: string) {
    const bytes = new Uint8Array(3 * text.length + 8);
    const view = new DataView(bytes.buffer);
    this.length = encoder.encodeInto(text, bytes).written;
    for (let at = 0; at < this.length; at += 8) this.words.push(view.getFloat64(at, true));
  }
}

/** Text that is put together as UTF-8. For the many short parts of a log, that is several times as fast as joining strings. */
export class TextBuffer {
  #bytes = new Uint8Array(FIRST_SIZE);
  #view = new DataView(this.#bytes.buffer);
  #length = 0;

  add(text: string): this {
    const count = text.length;
    const bytes = this.#withRoom(3 * count);
    const start = this.#length;
    for (let index = 0; index < count; index++) {
      const code = text.charCodeAt(index);
      if (code >= 0x80) return this.addLong(text);
      bytes[start + index] = code;
    }
    this.#length = start + count;
    return this;
  }

  /** One character of ASCII. */
  addCharacter(character: string): this {
    this.#withRoom(1)[this.#length++] = character.charCodeAt(0);
    return this;
  }

  /** Does what `add` does. It is slower to start, and then faster. */
  addLong(text: string): this {
    const { written } = encoder.encodeInto(text, this.#withRoom(3 * text.length).subarray(this.#length));
    this.#length += written;
    return this;
  }

  addPhrase({ length, words }: Phrase): this {
    this.#withRoom(8 * words.length);
    const view = this.#view;
    const start = this.#length;
    for (let index = 0; index < words.length; index++) view.setFloat64(start + 8 * index, words[index] as number, true);
    this.#length = start + length;
    return this;
  }

  /** A whole number in decimal, without making a string of it. */
  addWhole(value: number): this {
    if (!(Math.abs(value) < 2 ** 31)) return this.add(String(value));
    if (value < 0) return this.addCharacter("-").addWhole(-value);
    let count = 1;
    for (let rest = value; rest >= 10; rest = (rest / 10) | 0) count++;
    return this.addDigits(value, count);
  }

  /** The last `count` decimal digits of a whole number below 2 ** 31, with zeros in front if it has fewer. */
  addDigits(value: number, count: number): this {
    const bytes = this.#withRoom(count);
    const start = this.#length;
    let rest = value | 0;
    for (let at = start + count - 1; at >= start; at--) {
      const tens = (rest / 10) | 0;
      bytes[at] = 0x30 + rest - 10 * tens;
      rest = tens;
    }
    this.#length = start + count;
    return this;
  }

  /** The digits of a number's lowest `size` bytes, of which it has up to four. */
  addHexDigits(value: number, size: number): this {
    this.#withRoom(2 * size);
    for (let shift = 8 * (size - 1); shift >= 0; shift -= 8, this.#length += 2)
      this.#view.setUint16(this.#length, HEX_PAIRS[(value >> shift) & 0xff] as number, true);
    return this;
  }

  /** Two digits for each byte. */
  addHex(source: Uint8Array): this {
    const count = source.length;
    this.#withRoom(2 * count);
    const view = this.#view;
    let at = this.#length;
    let index = 0;
    for (; index + 4 <= count; index += 4, at += 8) {
      view.setInt32(at, hexPairAt(source, index) | (hexPairAt(source, index + 1) << 16), true);
      view.setInt32(at + 4, hexPairAt(source, index + 2) | (hexPairAt(source, index + 3) << 16), true);
    }
    for (; index < count; index++, at += 2) view.setUint16(at, hexPairAt(source, index), true);
    this.#length = at;
    return this;
  }

  /** Adds the bytes from `start` on for as long as they are printable ASCII. Gives the place of the first that is not. */
  addPlain(source: Uint8Array, start: number): number {
    const count = source.length;
    const bytes = this.#withRoom(count - start);
    const shift = this.#length - start;
    let index = start;
    for (; index < count; index++) {
      const byte = source[index] as number;
      if (byte < 0x20 || byte > 0x7e) break;
      bytes[shift + index] = byte;
    }
    this.#length = shift + index;
    return index;
  }

  /** Empties the buffer. What it gives is overwritten by the next text. */
  take(): Uint8Array {
    const text = this.#bytes.subarray(0, this.#length);
    this.#length = 0;
    if (this.#bytes.length > LARGEST_KEPT) this.#resize(FIRST_SIZE);
    return text;
  }

  #withRoom(count: number): Uint8Array {
    if (this.#length + count > this.#bytes.length) this.#resize(2 * this.#length + count);
    return this.#bytes;
  }

  #resize(size: number): void {
    const bytes = new Uint8Array(size);
    bytes.set(this.#bytes.subarray(0, this.#length));
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer);
  }
}

/** Making a buffer costs more than most texts do, so one is kept. */
let spare: TextBuffer | undefined;

/** What `write` adds to a buffer, as a string. */
export function textOf(write: (out: TextBuffer) => void): string {
  const out = spare ?? new TextBuffer();
  spare = undefined;
  write(out);
  spare = out;
  return decoder.decode(out.take());
}
