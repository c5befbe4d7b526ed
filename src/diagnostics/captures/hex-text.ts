import { parseHex } from "../../protocol/bytes.ts";
import type { LineReader } from "./segment.ts";

const XXD_LINE = /^[0-9a-f]{7,8}: ((?:[0-9a-f]{2,8} ?)+)/i;
const HEXDUMP_LINE = /^[0-9a-f]{8} {2}([0-9a-f ]{2,50})\|.*\|$/i;

function bare(line: string): string {
  return line
    .replace(/(#|\/\/).*/, "")
    .replace(/[[\]{}"'\p{C}]/gu, " ")
    .trim();
}

function dumped(line: string): string | undefined {
  return (XXD_LINE.exec(line) ?? HEXDUMP_LINE.exec(line))?.[1];
}

/** Whether lines are meant as hex, though they may hold a slip. */
export function looksLikeHex(lines: readonly string[]): boolean {
  const text = lines
    .map((line) => dumped(line.trim()) ?? bare(line))
    .join("")
    .replace(/[\s,;:-]|[0\\]x/gi, "");
  return text.replace(/[^0-9a-f]/gi, "").length >= text.length * 0.75;
}

/** Reads hex in any usual spelling, with comments, and the output of `xxd` and `hexdump -C`. */
export function hexLineReader(): LineReader {
  let isDump = false;
  return (line) => {
    const inDump = dumped(line.trim());
    isDump ||= inDump !== undefined;
    if (isDump && line.trim() === "*") throw new Error("the dump leaves out repeated lines; make it again with -v");
    // `hexdump` ends with the file's length.
    if (isDump && /^[0-9a-f]{8}$/i.test(line.trim())) return undefined;
    const bytes = parseHex(inDump ?? bare(line));
    if (!bytes) throw new Error("this is not whole bytes of hex");
    return { bytes };
  };
}
