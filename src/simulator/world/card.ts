import { FILE_ATTRIBUTE } from "../../protocol/card-flags.ts";
import { utf8 } from "../../protocol/text.ts";
import { MIB } from "../../protocol/units.ts";

/** A file or a folder. */
export interface CardNode {
  name: string;
  attributes: number;
  size: number;
  /** A file's content, in the pieces in which it was written. */
  pieces: Uint8Array[];
  children: CardNode[];
}

export interface CardWorld {
  card: { inserted: boolean; capacity: number; root: CardNode };
}

export function cardFile(name: string, content?: Uint8Array, attributes = 0): CardNode {
  return { name, attributes, size: content?.length ?? 0, pieces: content ? [content] : [], children: [] };
}

export function cardFolder(name: string, children: CardNode[] = []): CardNode {
  return { ...cardFile(name), attributes: FILE_ATTRIBUTE.folder, children };
}

export function bytesUsed({ size, children }: CardNode): number {
  return children.reduce((sum, child) => sum + bytesUsed(child), size);
}

const READINGS = Array.from({ length: 240 }, (_, minute) => `${minute},${(21 + Math.sin(minute / 30)).toFixed(2)}\r\n`);

export function defaultCardWorld(): CardWorld {
  const root = cardFolder("", [
    cardFolder("logs", [cardFile("temperature.csv", utf8(`minute,celsius\r\n${READINGS.join("")}`))]),
    cardFolder("www", [
      cardFile("index.html", utf8("<!doctype html><title>WGM110</title><h1>Hello from the card</h1>\n")),
    ]),
    cardFile("README.TXT", utf8("This card is simulated.\r\n")),
    cardFile("serial.dat", utf8("WGM-000123"), FILE_ATTRIBUTE.readOnly | FILE_ATTRIBUTE.hidden),
  ]);
  return { card: { inserted: true, capacity: 16 * MIB, root } };
}
