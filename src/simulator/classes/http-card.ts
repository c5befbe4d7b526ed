import { concat } from "../../protocol/bytes.ts";
import { FILE_ATTRIBUTE, isFatName } from "../../protocol/card-flags.ts";
import { utf8 } from "../../protocol/text.ts";
import { bytesUsed, type CardNode, type CardWorld, cardFile } from "../world/card.ts";
import { childOf, isFolder } from "./card-volume.ts";
import { METHODS, page, type Visit, type VisitOutcome } from "./http-pages.ts";

/** The bits of `https_enable` that bar a method follow on from this one, in the methods' order. */
const BARS_GET = 2;
const BARS_LISTING = 32;

function namesIn(path: string): string[] | undefined {
  try {
    const names = path.replace(/\?.*/, "").split("/").filter(Boolean).map(decodeURIComponent);
    return names.every(isFatName) ? names : undefined;
  } catch {
    return undefined;
  }
}

function nodeAt(root: CardNode, names: readonly string[]): CardNode | undefined {
  return names.reduce<CardNode | undefined>((folder, name) => folder && childOf(folder, name), root);
}

function read(node: CardNode, mask: number): VisitOutcome {
  if (!isFolder(node)) return page("200 OK", concat(node.pieces));
  if (mask & BARS_LISTING) return page("403 Forbidden");
  return page("200 OK", utf8(node.children.map((child) => `${child.name}${isFolder(child) ? "/" : ""}\n`).join("")));
}

/** Serves a request from the SD card, on which a URL's whole path names the file. */
export function fromCard(
  { method, path, body }: Visit,
  mask: number,
  card: CardWorld["card"] | undefined,
): VisitOutcome {
  if (mask & (BARS_GET << METHODS.indexOf(method))) return page("403 Forbidden");
  const names = namesIn(path);
  if (!names) return page("400 Bad Request");
  const folder = card && nodeAt(card.root, names.slice(0, -1));
  if (!card || !folder || !isFolder(folder)) return page("404 Not Found");
  const node = nodeAt(card.root, names);
  if (method === "GET") return node ? read(node, mask) : page("404 Not Found");
  if (node && node.attributes & (FILE_ATTRIBUTE.folder | FILE_ATTRIBUTE.readOnly)) return page("403 Forbidden");
  if (method === "DELETE") {
    if (!node) return page("404 Not Found");
    folder.children.splice(folder.children.indexOf(node), 1);
  } else {
    if (bytesUsed(card.root) - (node?.size ?? 0) + body.length > card.capacity) return page("507 Insufficient Storage");
    if (node) Object.assign(node, { size: body.length, pieces: [body] });
    else folder.children.push(cardFile(names.at(-1) as string, body));
  }
  return page("200 OK");
}
