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

/** A text that is added again and again. It is encoded once, and copied four bytes at a time. */
export class Phrase {
  readonly length: number;
  readonly words: number[] = [];

  constructor(text: string) {
    const bytes = encoder.encode(text);
    this.length = bytes.length;
    for (const [at, byte] of bytes.entries())
      this.words[at >> 2] = (this.words[at >> 2] ?? 0) | (byte << (8 * (at & 3)));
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

  /** Does what `add` does. It is slower to start, and then faster. */
  addLong(text: string): this {
    const { written } = encoder.encodeInto(text, this.#withRoom(3 * text.length).subarray(this.#length));
    this.#length += written;
    return this;
  }

  addPhrase({ length, words }: Phrase): this {
    this.#withRoom(4 * words.length);
    const view = this.#view;
    const start = this.#length;
    for (let index = 0; index < words.length; index++) view.setInt32(start + 4 * index, words[index] as number, true);
    this.#length = start + length;
    return this;
  }

  /** A whole number in decimal, without making a string of it. */
  addWhole(value: number): this {
    if (!(value >= 0 && value < 2 ** 31)) return this.add(String(value));
    let count = 1;
    for (let rest = value; rest >= 10; rest = (rest / 10) | 0) count++;
    const bytes = this.#withRoom(count);
    const start = this.#length;
    this.#length += count;
    for (let rest = value; count > 0; rest = (rest / 10) | 0) bytes[start + --count] = 0x30 + (rest % 10);
    return this;
  }

  /** Two digits for each byte. */
  addHex(source: Uint8Array): this {
    const count = source.length;
    this.#withRoom(2 * count + 2);
    const view = this.#view;
    const start = this.#length;
    // Two bytes in each round. Behind an odd count, the digits of the last byte are written twice, and count once.
    for (let index = 0; index < count; index += 2) {
      const first = HEX_PAIRS[source[index] as number] as number;
      const second = HEX_PAIRS[source[index + 1 < count ? index + 1 : index] as number] as number;
      view.setInt32(start + 2 * index, first | (second << 16), true);
    }
    this.#length = start + 2 * count;
    return this;
  }

  /** Each byte as it is, unless `escapes` has a text for it. */
  addEscaped(source: Uint8Array, escapes: readonly string[]): this {
    const count = source.length;
    for (let index = 0; index < count; ) {
      const bytes = this.#withRoom(count - index);
      let at = this.#length;
      while (index < count && escapes[source[index] as number] === "") bytes[at++] = source[index++] as number;
      this.#length = at;
      if (index < count) this.add(escapes[source[index++] as number] as string);
    }
    return this;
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
