import { type Field, integerRange, isArray, nameOf, WIRE_SIZE } from "./field.ts";
import { fieldsOf } from "./messages.ts";
import { formatResult } from "./results.ts";
import { MASK } from "./secrets.ts";
import { byShape } from "./shape.ts";
import { addPrintable, looksLikeText } from "./text.ts";
import { Phrase, type TextBuffer, textOf } from "./text-buffer.ts";
import { formatTime, hasDate } from "./time-of-day.ts";
import type { Traffic } from "./traffic.ts";

const OK = new Phrase("ok");
const HEX_PREFIX = new Phrase("0x");
const BEFORE_NAME = new Phrase(" (");

function addBytes(out: TextBuffer, bytes: Uint8Array, isText: boolean): void {
  if (isText || bytes.length === 0 || looksLikeText(bytes))
    addPrintable(out.addCharacter('"'), bytes).addCharacter('"');
  else out.addHex(bytes);
}

export function describeBytes(bytes: Uint8Array, isText: boolean): string {
  return textOf((out) => addBytes(out, bytes, isText));
}

function addNumber(out: TextBuffer, { form, wire, names }: Field, value: number): void {
  if (form === "result" && value === 0) out.addPhrase(OK);
  else if (form === "result") out.add(formatResult(value));
  else if (form === "hex") out.addPhrase(HEX_PREFIX).addHexDigits(value, WIRE_SIZE[wire]);
  else {
    const name = names && nameOf(names, value);
    out.addWhole(value);
    if (name) out.addPhrase(BEFORE_NAME).add(name).addCharacter(")");
  }
}

function addValue(out: TextBuffer, field: Field, value: unknown): void {
  if (typeof value === "number") addNumber(out, field, value);
  else if (value instanceof Uint8Array) addBytes(out, value, field.form === "text");
  else out.add(String(value));
}

export function describeValue(field: Field, value: unknown): string {
  return textOf((out) => addValue(out, field, value));
}

/** The first of a message's fields has no space before it. */
const labelledSlotsOf = byShape(({ slots }) =>
  slots.map(({ name, field }, index) => ({ name, field, label: new Phrase(`${index > 0 ? " " : ""}${name}=`) })),
);

/** Adds a message's fields, or the junk. */
export function addSummary(out: TextBuffer, { message, bytes, secret }: Traffic, showSecrets: boolean): void {
  const hidden = showSecrets ? undefined : secret;
  if (!message) {
    out.add(`${bytes.length} ${bytes.length === 1 ? "byte" : "bytes"} skipped: `);
    addBytes(out, hidden ? bytes.subarray(0, hidden.start) : bytes, false);
    if (hidden) out.add(MASK);
    return;
  }
  const values = fieldsOf(message);
  for (const { name, field, label } of labelledSlotsOf(message)) {
    const value = values[name];
    if (value === undefined) continue;
    out.addPhrase(label);
    if (hidden && isArray(field)) out.add(MASK);
    else addValue(out, field, value);
  }
}

/** A message's fields, or the junk, as one harmless line. */
export function summarize(traffic: Traffic, showSecrets: boolean): string {
  return textOf((out) => addSummary(out, traffic, showSecrets));
}

/** What to type for a field. */
export function describeField(field: Field): string {
  if (field.wire === "hw_addr") return "MAC address";
  if (field.wire === "ipv4") return "IPv4 address";
  if (isArray(field)) {
    const [min, max] = field.range ?? [];
    const size = max === undefined ? "" : `, ${min === max ? max : `${min} to ${max}`} bytes`;
    return (field.form === "text" ? "text or hex:…" : "hex or text:…") + size;
  }
  const names = Object.entries(field.names ?? {}).map(([name, value]) => `${name} (${value})`);
  if (field.names && !field.range) return names.join(", ");
  const [min, max] = field.range ?? integerRange(field.wire);
  return (min === max ? `${min}` : `${min} to ${max}`) + (field.names ? ", or a name" : "");
}

/** Such as `2027-01-04`, by the local clock. */
export function formatDate(at: number): string {
  const date = new Date(at);
  const [month, day] = [date.getMonth() + 1, date.getDate()].map((part) => String(part).padStart(2, "0"));
  return `${date.getFullYear()}-${month}-${day}`;
}

export function formatDateAndTime(at: number): string {
  return `${formatDate(at)} ${formatTime(at)}`;
}

/** Whether a line's time needs its date, beside a line of the other time. */
export function spansDays(from: number | undefined, to: number | undefined): boolean {
  if (from === undefined || to === undefined) return false;
  return formatDate(from) !== formatDate(to) && hasDate(to);
}
