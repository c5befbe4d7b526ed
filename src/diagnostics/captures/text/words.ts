import { parseHex } from "../../../protocol/bytes.ts";
import { guessSender } from "../../../protocol/senders.ts";

/** Words of hex as bytes. `hexdump` and `od -x` print each word with its last byte first. */
export function bytesOfWords(words: readonly string[], swapped: boolean): Uint8Array {
  const bytes = parseHex((swapped ? words.toReversed() : words).join(" ")) as Uint8Array;
  return swapped ? bytes.reverse() : bytes;
}

/** Nothing in the text says in which order a word's bytes stand, so the order that gives more frames is taken. */
export function areSwapped(words: readonly string[], usually: boolean): boolean {
  const [plain = 0, swapped = 0] = [false, true].map((each) => guessSender(bytesOfWords(words, each)).framed);
  return plain === swapped ? usually : swapped > plain;
}
