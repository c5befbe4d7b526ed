import { NO_BYTES, toHex } from "../../../protocol/bytes.ts";
import type { Segment } from "../segment.ts";
import { isRemark, type LineReader, matchesOf, Slip, type TextForm } from "./form.ts";
import { LeadReader, restsOf } from "./lead.ts";
import { areSwapped, bytesOfWords } from "./words.ts";

const OFFSET = /^\s*(?:0x)?([\da-f]{4,16})(:?)(?:\s+(.*))?$/i;
const WORD = /([\da-f]+)(\s+|-(?=\w)|$)/giy;
/** The headings of PowerShell's Format-Hex and of hex editors, and pyserial's notes on a port's lines. */
const HEADING =
  /^\s*((Offset\S*\s+)?00 01 02 03 04 05 06 07 .*|(Label|Path): .*|Offset +Bytes +Ascii|-+ +-[- ]+|Q-[RT]X .*|(RTS|DTR|CTS|DSR|RI|CD|BRK|FLSH) .*|<empty>)\s*$/i;
/** A `*` line stands for no more than a capture may hold. */
const REPEAT_LIMIT = 512 << 20;

/** Whether this is the text column of these bytes. Tools draw a byte that is no letter as they like, and a space as a space or a dot. */
function isTextOf(bytes: Uint8Array, column: string): boolean {
  const shows = (letters: string[], shown: Uint8Array): boolean =>
    letters.length === shown.length &&
    shown.every((byte, at) => byte <= 0x20 || byte > 0x7e || letters[at] === String.fromCharCode(byte));
  return [column.replace(/^\|(.*)\|$|^>(.*)<$/, "$1$2"), column].some((text) => {
    const letters = [...text.replaceAll(" ", "")];
    return (
      shows(letters, bytes) ||
      shows(
        letters,
        bytes.filter((byte) => byte !== 0x20),
      )
    );
  });
}

/** The words of a row of hex that may have a text column behind it. Undefined if anything else is in it. */
export function wordsInRow(row: string): string[] | undefined {
  const found = matchesOf(WORD, row);
  const words = found.map((match) => match[1] as string);
  const isEven = (some: string[]): boolean =>
    some.every(
      (word, at) =>
        word.length % 2 === 0 &&
        (word.length === some[0]?.length || (at === some.length - 1 && word.length < (some[0] as string).length)),
    );
  for (let count = found.length; count > 0; count--) {
    const { index, 0: whole, 2: gap = "" } = found[count - 1] as RegExpExecArray;
    const [some, column] = [words.slice(0, count), row.slice(index + whole.length).trimEnd()];
    const standsApart = column !== "" && (gap.length > 1 || /^[|>]/.test(column));
    if (standsApart && isEven(some) && [false, true].some((swapped) => isTextOf(bytesOfWords(some, swapped), column)))
      return some;
  }
  return found.map(([whole]) => whole).join("") === row && isEven(words) ? words : undefined;
}

function readerFor(swapped: boolean): LineReader {
  const leads = new LeadReader();
  let radixes = [16, 8, 10];
  /** The last row is held back, because the next offset may repeat it, or cut its last word. */
  let held: (Segment & { offset: string }) | undefined;
  let repeats = false;

  function* settle(next: string | undefined, isLast: boolean): Generator<Segment> {
    if (!held) return;
    const { bytes, offset } = held;
    if (next === undefined || /^0+$/.test(next)) {
      if (repeats)
        throw new Slip("nothing says how often the line before the * is repeated", "Make the dump again with -v.");
      return yield held;
    }
    const distance = (radix: number): number => Number.parseInt(next, radix) - Number.parseInt(offset, radix);
    const fits = (step: number): boolean =>
      repeats
        ? step > bytes.length && step <= REPEAT_LIMIT && step % bytes.length === 0
        : step === bytes.length ||
          (isLast && swapped && step < bytes.length && step > 0 && !bytes.subarray(step).some(Boolean));
    const largest = /[a-f]/i.test(next) ? 15 : /[89]/.test(next) ? 9 : 7;
    radixes = radixes.filter((radix) => largest < radix && fits(distance(radix)));
    const steps = new Set(radixes.map(distance));
    if (steps.size === 0)
      throw new Slip("this offset does not fit the bytes before it, so a line is missing or the numbers are not hex");
    if (steps.size > 1)
      throw new Slip("the offsets may be octal or hex, so the * cannot be counted", "Make the dump again with -v.");
    for (let [left = 0] = steps; left > 0; left -= bytes.length)
      yield left < bytes.length ? { ...held, bytes: bytes.subarray(0, left) } : held;
  }

  function* read(line: string): Generator<Segment> {
    const { rest, at, from, idles } = leads.read(line);
    if (isRemark(rest) || HEADING.test(rest)) return;
    if (rest.trim() === "*" && held) {
      repeats = true;
      return;
    }
    const [, offset, , row = ""] = OFFSET.exec(rest) ?? [];
    const words = wordsInRow(row);
    if (offset === undefined || !words) throw new Slip("this is not an offset with bytes of hex and their text");
    if (words.length > 1 && words[0]?.length === 6)
      throw new Slip("these words are octal, and not hex", "Make the dump with od -t x1.");
    yield* settle(offset, words.length === 0);
    const bytes = words.length > 0 ? bytesOfWords(words, swapped) : NO_BYTES;
    if (/^0+$/.test(offset) && /^.{24}(080045|86dd6)/.test(toHex(bytes)))
      throw new Slip("this is a whole network packet, with its headers", "Open the pcap or pcapng file itself.");
    held = words.length > 0 ? { at, from, idles, bytes, offset } : undefined;
    repeats = false;
  }

  return { read, end: () => settle(undefined, false) };
}

export const dump: TextForm = {
  name: "a hex dump with offsets",
  open(head) {
    const rows = restsOf(head)
      .filter((line) => !HEADING.test(line))
      .map((line) => OFFSET.exec(line));
    const [, offset = "", colon, row = ""] = rows[0] ?? [];
    const first = wordsInRow(row);
    if (!first?.[0] || (first[0].length === offset.length && !colon)) return undefined;
    const size = first.join("").length / 2;
    const follows = [16, 8, 10].some(
      (radix) => Number.parseInt(rows[1]?.[1] ?? "", radix) - Number.parseInt(offset, radix) === size,
    );
    if (!/^0+$/.test(offset) && !follows) return undefined;
    const words = rows.flatMap((each) => wordsInRow(each?.[3] ?? "") ?? []);
    return readerFor(first[0].length > 2 && areSwapped(words, !colon));
  },
};
