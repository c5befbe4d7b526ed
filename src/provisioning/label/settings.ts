import * as z from "zod";
import { type Note, text } from "../profile/fields.ts";
import type { ParsedProfile, Settings } from "../profile/settings/settings.ts";
import { slotFor } from "../profile/slots.ts";
import { referencesIn } from "../profile/template.ts";

export const DEFAULT_DPI = 203;

const length = z.number().min(1).max(300);
const offset = z.number().min(0).max(300);
const ITEM = z.strictObject({
  text: text(512).optional(),
  code128: text(512).optional(),
  qr: text(1024).optional(),
  x: offset.describe("Millimetres from the label's left edge."),
  y: offset.describe("Millimetres from the label's top edge."),
  height: length.describe("In millimetres. A QR code is as wide as it is high."),
  width: length
    .optional()
    .describe("The room for a text or a Code 128: up to the next item, or the label's right edge, if left out."),
});
const LABEL = z.strictObject({
  width: length.describe("In millimetres."),
  height: length.describe("In millimetres."),
  dpi: z.literal([203, 300, 600]).optional().describe(`Of the printer: ${DEFAULT_DPI} if left out.`),
  scanBack: z.boolean().optional().describe("A unit is done only once a barcode of its new label has been scanned."),
  items: z.array(ITEM).min(1).max(32),
});
const FIELDS = { label: LABEL.optional().describe("What is printed for each unit that has passed.") };

export type LabelSettings = z.infer<typeof LABEL>;
export type LabelItem = z.infer<typeof ITEM>;

const KINDS = ["text", "code128", "qr"] as const;
export type ItemKind = (typeof KINDS)[number];

export function contentOf(item: LabelItem): [kind: ItemKind, template: string] {
  const kind = KINDS.find((each) => item[each] !== undefined) ?? "text";
  return [kind, item[kind] ?? ""];
}

/** Whether a scan of it tells this unit's label from every other. */
export function namesTheUnit(item: LabelItem): boolean {
  const [kind, template] = contentOf(item);
  return kind !== "text" && referencesIn(template).some(({ name }) => name === "serial" || name === "mac");
}

/** Sums of millimetres are not exact. */
const SLACK = 0.001;

function overlap(start: number, length: number, otherStart: number, otherLength: number): boolean {
  return Math.min(start + length, otherStart + otherLength) - Math.max(start, otherStart) > SLACK;
}

const areLevel = (one: LabelItem, other: LabelItem): boolean => overlap(one.y, one.height, other.y, other.height);

/** In millimetres. */
export function widthOf({ width, items }: LabelSettings, item: LabelItem): number {
  if (item.qr !== undefined) return item.height;
  const neighbours = items.filter((other) => other.x > item.x && areLevel(item, other));
  return item.width ?? Math.min(width, ...neighbours.map(({ x }) => x)) - item.x;
}

function* errors({ profile: { label } }: ParsedProfile<typeof FIELDS>): Generator<Note> {
  if (!label) return;
  for (const [index, item] of label.items.entries()) {
    const path = ["label", "items", index];
    const width = Math.max(1, widthOf(label, item));
    const covered = label.items
      .slice(0, index)
      .findIndex((other) => areLevel(item, other) && overlap(item.x, width, other.x, widthOf(label, other)));
    if (KINDS.filter((kind) => item[kind] !== undefined).length !== 1)
      yield [path, "Give one of text, code128 and qr."];
    else if (Math.max(item.x + width - label.width, item.y + item.height - label.height) > SLACK)
      yield [path, "This reaches past the edge of the label."];
    else if (covered >= 0) yield [path, `This would be printed over item ${covered + 1}. Move one of them.`];
  }
  if (label.scanBack && !label.items.some(namesTheUnit))
    yield [
      ["label", "scanBack"],
      `Add a barcode that holds \${serial} or \${mac}, so that a scan shows whose label it is.`,
    ];
}

export const LABEL_SETTINGS: Settings<typeof FIELDS> = {
  fields: FIELDS,
  secrets: ({ profile }) =>
    (profile.label?.items ?? []).flatMap((item, index) =>
      KINDS.flatMap((kind) => slotFor("shown", item[kind], "label", "items", index, kind)),
    ),
  errors,
};
