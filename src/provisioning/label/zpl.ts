import { toHex } from "../../protocol/bytes.ts";
import { utf8 } from "../../protocol/text.ts";
import type { Label } from "./shapes.ts";

/** `^` and `~` start commands, and a printer may be set to use other characters. So only letters and digits stay as they are. */
function escaped(text: string): string {
  return text.replace(/[^A-Za-z0-9]/gu, (character) => toHex(utf8(character)).toUpperCase().replace(/../g, "_$&"));
}

/** One label, in ASCII. */
export function toZpl({ width, height, boxes, texts }: Label): string {
  return [
    `^XA^CI28^LH0,0^PW${width}^LL${height}`,
    ...texts.map(({ x, y, height, text }) => `^FO${x},${y}^A0N,${height},${height}^FH_^FD${escaped(text)}^FS`),
    ...boxes.map(({ x, y, width, height }) => `^FO${x},${y}^GB${width},${height},${Math.min(width, height)}^FS`),
    "^PQ1^XZ\n",
  ].join("\n");
}
