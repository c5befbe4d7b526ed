import { formatMac, isErasedMac, NO_MAC, parseMac } from "../../protocol/address.ts";
import { harmless } from "../../protocol/text.ts";
import { quoted } from "../findings.ts";

const SERIAL_LIMIT = 64;
const AS_TEXT = "Format the column as text, enter the values again, and save.";
/** `1E5` may be hex, so it takes a sign or a decimal mark to count. */
const SCIENTIFIC = /^[+-]?\d+([.,]\d+E[+-]?|E\+)\d+$/i;
const NO_UNIT = /^((grand |sub-?)?totals?\b|(sum|summe|gesamt)$|# |[^\p{L}\p{N}]+$)/iu;
const SPREADSHEET_ERROR = /^(#{3,}|#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!))$/;

/** Without the space around it, and without the `="007"` or `'007` that keeps a spreadsheet from dropping zeros. */
export function cleanCell(cell: string): string {
  const text = cell.trim();
  if (text.startsWith('="') && text.endsWith('"')) return text.slice(2, -1);
  return /^'\d+$/.test(text) ? text.slice(1) : text.normalize("NFC");
}

/** The value is not shown, since a free column may hold secrets. */
export function whyMangled(text: string): string | undefined {
  if (SPREADSHEET_ERROR.test(text)) return `A spreadsheet has left ${text} in place of the value.`;
  // A small number such as 1.5E-05 is a fair calibration value.
  if (!SCIENTIFIC.test(text) || /E-/i.test(text)) return undefined;
  return `A spreadsheet has rewritten this number in the form 1.2E+11, and lost digits. ${AS_TEXT}`;
}

export function whyNoSerial(text: string): string | undefined {
  if (text === "") return "The serial is missing.";
  if (text.length > SERIAL_LIMIT) return `A serial may have at most ${SERIAL_LIMIT} characters.`;
  if (harmless(text) !== text || text.includes("\ufffd"))
    return `${quoted(text)} has an invisible or broken character.`;
  const mangled = whyMangled(text);
  if (mangled) return `${quoted(text)}: ${mangled}`;
  return NO_UNIT.test(text) ? `${quoted(text)} looks like a total or a note, not a unit. Remove this line.` : undefined;
}

/** The MAC in its one spelling, or why no unit may have it. */
export function readUnitMac(text: string): { mac: string } | { why: string } {
  const mangled = whyMangled(text);
  if (mangled) return { why: `${quoted(text)}: ${mangled}` };
  const bytes = text.length <= 40 ? parseMac(text) : undefined;
  if (!bytes) {
    const advice = /^\d{1,11}$/.test(text) ? ` A spreadsheet may have dropped its leading zeros. ${AS_TEXT}` : "";
    return { why: `${quoted(text)} is not a MAC such as 00:0b:57:1a:2b:3c.${advice}` };
  }
  const mac = formatMac(bytes);
  if ((bytes[0] as number) & 1) return { why: `${mac} is a multicast address. A unit's first byte must be even.` };
  if (mac === NO_MAC || isErasedMac(mac)) return { why: `${mac} is what a module without a MAC reports.` };
  return { mac };
}
