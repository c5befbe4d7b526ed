import { sameBytes } from "./bytes.ts";
import { type TextBuffer, textOf } from "./text-buffer.ts";

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

// Controls, and the invisible characters that can reorder or hide the text around them. The joiner of emoji stays.
const UNSAFE = /(?!\u200d)[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;
/** Text without any of these is safe, and that is much quicker to find out. */
const NOT_PLAIN = /[^ -~]/;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

export function utf8(text: string): Uint8Array {
  return encoder.encode(text);
}

/** A character for each byte, so that a pattern can search bytes. It is for the few bytes of a frame. */
export function byteString(bytes: Uint8Array): string {
  return String.fromCharCode.apply(undefined, bytes as unknown as number[]);
}

function escapeCharacter(character: string): string {
  const code = character.codePointAt(0) as number;
  const hex = code.toString(16);
  return SHORT_ESCAPES[character] ?? (code < 0x100 ? `\\x${hex.padStart(2, "0")}` : `\\u{${hex}}`);
}

/** Makes a stranger's text harmless: one line, with no control characters left for a terminal to obey. */
export function harmless(text: string): string {
  return NOT_PLAIN.test(text) ? text.replace(UNSAFE, escapeCharacter) : text;
}

function escapeInJson(character: string): string {
  const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return character === "\n" ? character : character.split("").map(escapeUnit).join("");
}

/** JSON that a terminal can show: `JSON.stringify` leaves C1 controls and direction marks raw. The value is the same. */
export function toJson(value: unknown, indent?: number): string {
  const json = JSON.stringify(value, undefined, indent);
  return NOT_PLAIN.test(json) ? json.replace(UNSAFE, escapeInJson) : json;
}

/** For bytes that are not read as UTF-8. */
const BYTE_ESCAPES = Array.from({ length: 256 }, (_, byte) => escapeCharacter(String.fromCharCode(byte)));

/** The text of bytes that are valid UTF-8, and ASCII before `at`. A decoder that throws would take ten times as long. */
function wideText(bytes: Uint8Array, at: number): string | undefined {
  // Most binary data is ruled out by the first two bytes of what would be a character.
  if ((bytes[at] as number) < 0xc2 || (bytes[at + 1] ?? 0) >> 6 !== 2) return undefined;
  const text = decoder.decode(bytes);
  // This character stands for bytes that are not valid, unless the bytes spell it out.
  return !text.includes("\ufffd") || (bytes.includes(0xef) && sameBytes(utf8(text), bytes)) ? text : undefined;
}

export function addPrintable(out: TextBuffer, bytes: Uint8Array): TextBuffer {
  let isAsciiSoFar = true;
  for (let at = out.addPlain(bytes, 0); at < bytes.length; at = out.addPlain(bytes, at + 1)) {
    const byte = bytes[at] as number;
    if (isAsciiSoFar && byte >= 0x80) {
      const text = wideText(bytes, at);
      // Up to here, each byte was one character.
      if (text !== undefined) return out.add(harmless(text.slice(at)));
      isAsciiSoFar = false;
    }
    out.add(BYTE_ESCAPES[byte] as string);
  }
  return out;
}

/** A stranger's bytes as harmless text: UTF-8 where they are that, else ASCII with `\xNN` escapes. */
export function printable(bytes: Uint8Array): string {
  return textOf((out) => addPrintable(out, bytes));
}

const IS_NO_TEXT = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(!/[ -~\t\n\r]/.test(String.fromCharCode(byte))),
);

/** Whether nine bytes in ten are printable ASCII or white space. */
export function looksLikeText(bytes: Uint8Array): boolean {
  const count = bytes.length;
  let spare = (count / 10) | 0;
  for (let at = 0; at < count && spare >= 0; at++) spare -= IS_NO_TEXT[bytes[at] as number] as number;
  return count >= 3 && spare >= 0;
}
