import { concat, NO_BYTES, toHex } from "../../../protocol/bytes.ts";
import { exactText, hexBytes, mustBe, type Reader } from "../../../protocol/readers.ts";
import { printable, utf8 } from "../../../protocol/text.ts";

export type Format = "text" | "hex";

export const FORMATS = [
  ["text", "Text"],
  ["hex", "Hex"],
] as const;

export const LINE_ENDINGS = [
  ["\n", "LF"],
  ["\r\n", "CR LF"],
  ["\r", "CR"],
  ["", "None"],
] as const;

const TYPED_LIMIT = 65_536;

/** Hex is sent as it is, with no line ending. */
export function payload(format: Format, lineEnding: string): Reader<Uint8Array> {
  return (text, label) => {
    const typed = (format === "hex" ? hexBytes : exactText)(0, TYPED_LIMIT)(text, label);
    const bytes = concat([typed, format === "text" ? utf8(lineEnding) : NO_BYTES]);
    return bytes.length > 0 ? bytes : mustBe(label, "at least one byte");
  };
}

function linesOf(bytes: Uint8Array): Uint8Array[] {
  const lines: Uint8Array[] = [];
  for (let start = 0; start < bytes.length; ) {
    const end = bytes.indexOf(0x0a, start) + 1 || bytes.length;
    lines.push(bytes.subarray(start, end));
    start = end;
  }
  return lines;
}

/** Harmless text. A line ending shows as its escape, and breaks the line too. */
export function showPayload(bytes: Uint8Array, format: Format): string {
  return format === "hex" ? toHex(bytes, " ") : linesOf(bytes).map(printable).join("\n");
}
