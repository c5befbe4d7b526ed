import { CARD_PATH_LIMIT, FILE_ATTRIBUTE, isFatName } from "../../protocol/card-flags.ts";
import { RESULT } from "../../protocol/results.ts";
import { utf8 } from "../../protocol/text.ts";
import { refuse } from "../handlers.ts";
import type { CardNode } from "../world/card.ts";

/** The folders from below the root down to a place. */
export type Trail = readonly CardNode[];

export function isFolder({ attributes }: CardNode): boolean {
  return (attributes & FILE_ATTRIBUTE.folder) !== 0;
}

export function childOf(folder: CardNode, name: string): CardNode | undefined {
  const wanted = name.toUpperCase();
  return folder.children.find((child) => child.name.toUpperCase() === wanted);
}

export function pathOf(trail: Trail): string {
  return `/${trail.map(({ name }) => name).join("/")}`;
}

export function* descendants(folder: CardNode, recursive: boolean, prefix = ""): Generator<[string, CardNode]> {
  for (const child of folder.children) {
    yield [prefix + child.name, child];
    if (recursive) yield* descendants(child, true, `${prefix}${child.name}/`);
  }
}

/** The card's folders as FAT sees them, and the active one. */
export class CardVolume {
  readonly #root: CardNode;
  active: Trail = [];

  constructor(root: CardNode) {
    this.#root = root;
  }

  folderAt(trail: Trail): CardNode {
    return trail.at(-1) ?? this.#root;
  }

  /** Follows a relative or absolute path to a folder. */
  walk(path: string): Trail {
    const trail = /^[/\\]/.test(path) ? [] : [...this.active];
    for (const name of path.split(/[/\\]/)) {
      if (name === "..") trail.pop();
      else if (name !== "" && name !== ".") {
        const next = childOf(this.folderAt(trail), name);
        trail.push(next && isFolder(next) ? next : refuse(RESULT.sdhc_not_found));
      }
    }
    return trail;
  }

  /** Where a path leads, and what is there, if anything. */
  locate(path: string): { folder: CardNode; name: string; node: CardNode | undefined } {
    const cut = Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1;
    const trail = this.walk(path.slice(0, cut));
    const name = path.slice(cut);
    const whole = [...trail.map((folder) => folder.name), name].join("/");
    if (!isFatName(name) || utf8(whole).length >= CARD_PATH_LIMIT) refuse(RESULT.invalid_param);
    const folder = this.folderAt(trail);
    return { folder, name, node: childOf(folder, name) };
  }

  /** For the commands that take a name in the active folder, and no path. */
  locateHere(name: string): ReturnType<CardVolume["locate"]> {
    return isFatName(name) ? this.locate(name) : refuse(RESULT.invalid_param);
  }
}
