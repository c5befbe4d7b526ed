import pLimit from "p-limit";
import { CHARACTER_WIDTH, type Label } from "../../provisioning/label/shapes.ts";
import { toZpl } from "../../provisioning/label/zpl.ts";
import type { PagePrinter } from "../../worker/station/api.ts";
import { saveFile, stampedName } from "../controls/files.ts";

const ID = "label-to-print";
/** Of a line's height, the part that lies above the baseline. */
const ASCENT = 0.8;
const inTurn = pLimit(1);

function element(
  name: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  made.append(...children);
  return made;
}

function drawingOf({ width, height, boxes, texts }: Label): SVGElement {
  const bars = boxes.map((box) => `M${box.x} ${box.y}h${box.width}v${box.height}h${-box.width}z`).join("");
  const lines = texts.map(({ x, y, height, text }) => {
    const textLength = [...text].length * height * CHARACTER_WIDTH;
    return element(
      "text",
      { x, y: y + ASCENT * height, "font-size": height, textLength, lengthAdjust: "spacingAndGlyphs" },
      text,
    );
  });
  const whole = {
    id: ID,
    class: "notranslate",
    viewBox: `0 0 ${width} ${height}`,
    fill: "#000",
    "font-family": "monospace",
  };
  return element("svg", whole, element("path", { d: bars, "shape-rendering": "crispEdges" }), ...lines);
}

/** While the browser prints, the label is all that is on the page, and the paper has the label's size. */
function printInBrowser(label: Label): Promise<void> {
  const [width, height] = [label.width, label.height].map((dots) => `${dots / label.dpi}in`);
  const [sheet, drawing] = [new CSSStyleSheet(), drawingOf(label)];
  sheet.replaceSync(`@page { size: ${width} ${height}; margin: 0 }
    @media screen { #${ID} { display: none } }
    @media print {
      :root, body { color-scheme: light !important; background: #fff !important; height: auto !important; min-height: 0 !important }
      body > :not(#${ID}) { display: none !important }
      #${ID} { position: fixed; top: 0; left: 0; width: ${width}; height: ${height}; white-space: pre }
    }`);
  document.adoptedStyleSheets.push(sheet);
  document.body.append(drawing);
  return new Promise((resolve) => {
    function remove(): void {
      drawing.remove();
      document.adoptedStyleSheets = document.adoptedStyleSheets.filter((each) => each !== sheet);
      // The browser ignores a print that begins while it is still ending this one.
      setTimeout(resolve);
    }
    window.addEventListener("afterprint", remove, { once: true });
    window.print();
  });
}

export const printLabel: PagePrinter = (label, output) =>
  inTurn(async () => {
    if (output === "browser") return printInBrowser(label);
    saveFile(stampedName(`label-${label.serial.replace(/[^\w.-]/g, "_")}`, null, "zpl"), toZpl(label));
  });
