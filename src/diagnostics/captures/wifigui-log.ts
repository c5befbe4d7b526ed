import { parseHex } from "../../protocol/bytes.ts";
import type { Segment } from "./segment.ts";

// The last number is milliseconds, padded to four digits.
const STAMP = /(\d{4})\.(\d\d)\.(\d\d)\s+(\d\d):(\d\d):(\d\d)\.(\d+)/;
const FRAME_LINE = /^[\s\d.:]*([RT]X):(.*)$/i;

export function isWifiGuiLine(line: string): boolean {
  return FRAME_LINE.test(line);
}

/** The vendor's WiFiGUI logs each frame twice: in its own words, and as `RX:` or `TX:` and hex. Only the hex is read. */
export function readWifiGuiLine(line: string): Segment | undefined {
  const [, direction, hex = ""] = FRAME_LINE.exec(line) ?? [];
  if (!direction) return undefined;
  const bytes = parseHex(hex);
  if (!bytes) throw new Error(`what follows ${direction}: is not whole bytes of hex`);
  const [year, month = 1, ...rest] = STAMP.exec(line)?.slice(1).map(Number) ?? [];
  const at = year === undefined ? undefined : new Date(year, month - 1, ...rest).getTime();
  return { bytes, from: direction.toUpperCase() === "TX" ? "host" : "module", at, whole: true };
}
