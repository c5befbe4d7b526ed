import { NO_BYTES, parseHex } from "../../../protocol/bytes.ts";
import { guessSender } from "../../../protocol/senders.ts";
import { shapesFor, TYPE_MASK } from "../../../protocol/shape.ts";
import type { Segment } from "../segment.ts";
import { isRemark, type LineReader, Slip, type TextForm } from "./form.ts";
import { type Lead, LeadReader, restsOf } from "./lead.ts";
import { areSwapped, bytesOfWords } from "./words.ts";

const NOT_HEX = "this is not whole bytes of hex";
/** A header's four bytes, and the empty word before a space at the start. */
const FIRST_WORDS = 5;

function bare(text: string): string {
  return text.replace(/(#|\/\/).*/, "").replace(/[[\]{}"'\p{C}]/gu, " ");
}

/** With `most`, only about so many from the start. */
function wordsOf(text: string, most?: number): string[] {
  return text.split(/[\s,;:-]+|(?=\\x)/, most).filter(Boolean);
}

/** A number in front of the bytes that was not understood must not become data. */
function checkStart(text: string, words: readonly string[]): void {
  if (/\w[:-]\w/.test(text) && /\w[\s,;]+\w/.test(text) && !/^\s*\w+([:-])\w+(\1\w+){3}/.test(text))
    throw new Slip("this starts like a time or a date, in a form that is not known");
  const [first = "", second = ""] = words;
  const isLabel = /^\s*\w+:\s/.test(text);
  if (!isLabel && (words.length < 2 || first.length <= 2 || first.length === second.length || /x/i.test(first))) return;
  const [type = 0, , classId = 0, id = 0] = parseHex(words.slice(0, 4).join("")) ?? NO_BYTES;
  if (
    isLabel ||
    !(shapesFor("module", type & TYPE_MASK, classId, id) ?? shapesFor("host", type & TYPE_MASK, classId, id))
  )
    throw new Slip("the first number may be a time or an offset, in a form that is not known");
}

function readerFor(head: readonly string[]): LineReader {
  const words = restsOf(head).flatMap((line) => wordsOf(bare(line)));
  // A program that prints with %x leaves the zero in front out. Decimal numbers would look the same, and give fewer frames.
  const isShort =
    words.every((word) => /^([1-9a-f][\da-f]|[\da-f])$/i.test(word)) && words.some((word) => word.length === 1);
  const framed = (radix: number): number =>
    guessSender(Uint8Array.from(words, (word) => Number.parseInt(word, radix))).framed;
  const isSurelyHex = words.some((word) => /[a-f]/i.test(word)) || words.every((word) => word.length === 1);
  const unpadded = isShort && (isSurelyHex || framed(16) > framed(10));
  const swapped = words.length > 1 && words.every((word) => /^[\da-f]{4}$/i.test(word)) && areSwapped(words, false);
  const leads = new LeadReader();
  /** Of a long line: its lead, and the end of its last part, which may be half a word. */
  let open: (Lead & { inRemark: boolean }) | undefined;
  let lastByte: Segment | undefined;

  function* read(line: string, goesOn: boolean): Generator<Segment> {
    if (!open && line.trim() === "*")
      throw new Slip(
        "the dump leaves out repeated lines, and has no offsets to count them by",
        "Make it again with -v.",
      );
    const { rest, at, from, idles } = open ? { ...open, rest: open.rest + line } : leads.read(line);
    const inRemark = open ? open.inRemark : isRemark(line);
    const tail = goesOn ? (/[^\s,;:\\-]*$/.exec(rest.slice(-64))?.[0].length ?? 0) : 0;
    const run =
      tail === 64 ? rest.length - 1 - rest.split("").findLastIndex((letter) => /[^\da-f]/i.test(letter)) : tail;
    const end = rest.length - (tail === 64 ? 2 + (run % 2) : tail + Number(rest.at(-tail - 1) === "\\"));
    const text = inRemark ? "" : bare(rest.slice(0, end));
    const found = wordsOf(text, unpadded || swapped ? undefined : FIRST_WORDS).map((word) =>
      unpadded ? word.padStart(2, "0") : word,
    );
    if (!open) checkStart(text, found);
    open = goesOn
      ? { at, from, idles, rest: rest.slice(end), inRemark: inRemark || /#|\/\//.test(rest.slice(0, end)) }
      : undefined;
    const plain = parseHex(unpadded ? found.join(" ") : text);
    if (!plain) throw new Slip(NOT_HEX);
    if (!swapped) return yield { bytes: plain, at, from, idles };
    if (found.length === 0) return;
    const bytes = bytesOfWords(found, true);
    if (lastByte) yield lastByte;
    yield { bytes: bytes.subarray(0, -1), at, from };
    lastByte = { bytes: bytes.subarray(-1), at, from };
  }

  return { read, streams: true, end: () => (lastByte ? [{ ...lastByte, padding: lastByte.bytes[0] === 0 }] : []) };
}

export const hexLines: TextForm = {
  name: "lines of hex",
  open(head) {
    const text = restsOf(head)
      .map(bare)
      .join("")
      .replace(/[\s,;:*-]|[0\\]x/gi, "");
    return text.replace(/[^0-9a-f]/gi, "").length >= text.length * 0.75 ? readerFor(head) : undefined;
  },
};

export const forcedHexLines: TextForm = { name: hexLines.name, open: readerFor };
