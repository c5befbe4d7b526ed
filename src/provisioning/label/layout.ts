import JsBarcode from "jsbarcode";
import { encode } from "uqr";
import { Failure } from "../../protocol/failure.ts";
import { harmless, utf8 } from "../../protocol/text.ts";
import { quoted } from "../findings.ts";
import { contentOf, DEFAULT_DPI, type LabelItem, type LabelSettings, namesTheUnit, widthOf } from "./settings.ts";
import { type Box, CHARACTER_WIDTH, type Label } from "./shapes.ts";

/** A narrower bar, or a smaller square of a QR code, is not read reliably. */
const LEAST_DOTS = 2;
/** The blank margins that the two standards ask for, in bars and in squares. */
const QUIET = { code128: 10, qr: 4 };

type Drawing = Partial<Pick<Label, "boxes" | "texts">>;

const dotsOf = ({ dpi = DEFAULT_DPI }: LabelSettings, millimetres: number): number =>
  Math.round((millimetres * dpi) / 25.4);

/** A box for each run of ones in a row of modules. */
function boxesOf(modules: string, { x, y, width, height }: Box): Box[] {
  return [...modules.matchAll(/1+/g)].map((run) => ({
    x: x + run.index * width,
    y,
    width: run[0].length * width,
    height,
  }));
}

function tooLong(text: string, what: string): Failure {
  return new Failure("input", `${quoted(text)} does not fit on the label as ${what}.`, "Give it more room.");
}

function code128(text: string, room: Box): Drawing {
  if (!/^[ -~]+$/.test(text))
    throw new Failure("input", `Code 128 cannot hold ${quoted(text)}.`, "It takes only plain ASCII. Use a QR code.");
  const target: { encodings?: { data: string }[] } = {};
  JsBarcode(target, text, { format: "CODE128" });
  const modules = target.encodings?.[0]?.data as string;
  const width = Math.floor(room.width / (modules.length + 2 * QUIET.code128));
  if (width < LEAST_DOTS) throw tooLong(text, "Code 128");
  return { boxes: boxesOf(modules, { ...room, x: room.x + QUIET.code128 * width, width }) };
}

function qr(text: string, { x, y, height }: Box): Drawing {
  const bytes = [...utf8(text)];
  // The most that the largest code holds at this level of error correction.
  if (bytes.length > 2331) throw tooLong(text, "a QR code");
  const { data, size } = encode(bytes, { ecc: "M", border: QUIET.qr });
  const side = Math.floor(height / size);
  if (side < LEAST_DOTS) throw tooLong(text, "a QR code");
  const rowAt = (row: boolean[], at: number): Box[] =>
    boxesOf(row.map(Number).join(""), { x, y: y + at * side, width: side, height: side });
  return { boxes: data.flatMap(rowAt) };
}

function line(typed: string, room: Box): Drawing {
  const text = harmless(typed.replace(/\s/g, " "));
  if ([...text].length * room.height * CHARACTER_WIDTH > room.width) throw tooLong(text, "text of this height");
  return { texts: [{ ...room, text }] };
}

function draw(settings: LabelSettings, item: LabelItem, text: string): Drawing {
  const sizes = [item.x, item.y, widthOf(settings, item), item.height];
  const [x = 0, y = 0, width = 0, height = 0] = sizes.map((size) => dotsOf(settings, size));
  return { text: line, code128, qr }[contentOf(item)[0]](text, { x, y, width, height });
}

/** `fill` gives a template's text for the unit. */
export function layOut(settings: LabelSettings, serial: string, fill: (template: string) => string): Label {
  const items = settings.items.map((item) => ({ item, text: fill(contentOf(item)[1]) }));
  const drawings = items.map(({ item, text }) => draw(settings, item, text));
  return {
    serial,
    dpi: settings.dpi ?? DEFAULT_DPI,
    width: dotsOf(settings, settings.width),
    height: dotsOf(settings, settings.height),
    boxes: drawings.flatMap(({ boxes = [] }) => boxes),
    texts: drawings.flatMap(({ texts = [] }) => texts),
    codes: items.filter(({ item }) => namesTheUnit(item)).map(({ text }) => text),
  };
}

/** Gives the function that refuses a text which an item cannot hold. Texts with digits in the same places are equally wide. */
export function fitChecker(settings: LabelSettings, item: LabelItem): (text: string) => void {
  const fitting = new Set<string>();
  return (text) => {
    const shape = text.replace(/[ -~]/g, (character) => (item.code128 && /\d/.test(character) ? "0" : "A"));
    if (!fitting.has(shape)) draw(settings, item, text);
    fitting.add(shape);
  };
}
