import { type Element, parseXML } from "@borgar/simple-xml";
import { unzip, ZipTooLarge } from "../../archive/zip.ts";
import { MIB } from "../../protocol/units.ts";

/** The parser builds a tree of a part, at about 500 bytes an element. These limits keep it within 512 MB. */
const UNPACKED_LIMIT = 24 * MIB;
const ELEMENT_LIMIT = 700_000;
const ATTRIBUTE_LIMIT = 1_000_000;
const PART_LIMIT = 2000;

/** A part's link to another part. */
export interface Relation {
  id: string | null;
  /** Such as `styles`. */
  type: string;
  path: string;
}

function countOf(pattern: RegExp, xml: string): number {
  let count = 0;
  while (pattern.test(xml)) count++;
  return count;
}

/** Parts name each other as web pages do. Some programs start a path at the top, and so give `xl` twice. */
function resolve(target: string, from = "/"): string {
  return new URL(target, `file://${from}`).pathname.replace(/^\/xl\/xl\//, "/xl/");
}

export function childrenOf(parent: Element | undefined, name: string): Element[] {
  return parent?.children.filter(({ localName }) => localName === name) ?? [];
}

export function childOf(parent: Element | undefined, name: string): Element | undefined {
  return childrenOf(parent, name)[0];
}

export function isOn(element: Element | undefined, flag: string): boolean {
  return /^(1|true)$/.test(element?.getAttribute(flag) ?? "");
}

/** The XML files in a workbook's ZIP file. */
export class WorkbookParts {
  readonly #texts = new Map<string, string>();

  constructor(bytes: Uint8Array) {
    let parts = 0;
    let elements = 0;
    let attributes = 0;
    function wants(path: string): boolean {
      if (++parts > PART_LIMIT) throw new ZipTooLarge();
      return /\.(xml|rels)$/i.test(path);
    }
    for (const [path, content] of unzip(bytes, { wants, sizeLimit: UNPACKED_LIMIT })) {
      const xml = new TextDecoder("utf-8", { fatal: true }).decode(content);
      elements += countOf(/<[^/]/g, xml);
      attributes += countOf(/=\s*["']/g, xml);
      if (elements > ELEMENT_LIMIT || attributes > ATTRIBUTE_LIMIT) throw new ZipTooLarge();
      this.#texts.set(resolve(path), xml);
    }
  }

  root(path: string): Element {
    const xml = this.#texts.get(path);
    const root = xml && parseXML(xml).root;
    if (!root) throw new Error(`${path} is missing`);
    return root;
  }

  /** Those of a part, or with `/` those of the whole file. */
  relationsOf(path: string): Relation[] {
    const list = path.replace(/[^/]*$/, "_rels/$&.rels");
    if (!this.#texts.has(list)) return [];
    return this.root(list)
      .children.filter((relation) => relation.getAttribute("TargetMode") !== "External")
      .map((relation) => ({
        id: relation.getAttribute("Id"),
        type: (relation.getAttribute("Type") ?? "").replace(/.*\//, ""),
        path: resolve(relation.getAttribute("Target") ?? "", path),
      }));
  }
}
