export const TAG = { boolean: 1, integer: 2, bits: 3, octets: 4, oid: 6, sequence: 0x30 } as const;

export interface Element {
  tag: number;
  body: Uint8Array;
}

export class NotDer extends Error {}

/** The elements that fill these bytes exactly. BER's open and padded lengths are refused. */
function elementsIn(bytes: Uint8Array): Element[] {
  const elements: Element[] = [];
  for (let at = 0; at < bytes.length; ) {
    const [tag = 0, first, high = 0, low = 0] = bytes.subarray(at, at + 4);
    if (first === undefined || first === 0x80 || first > 0x82) throw new NotDer();
    const extra = Math.max(0, first - 0x80);
    const length = [first, high, high * 256 + low][extra] as number;
    const start = at + 2 + extra;
    at = start + length;
    if (at > bytes.length || length < extra * 0x80) throw new NotDer();
    elements.push({ tag, body: bytes.subarray(start, at) });
  }
  return elements;
}

export function bodyOf(element: Element | undefined, tag: number): Uint8Array {
  if (element?.tag !== tag) throw new NotDer();
  return element.body;
}

export function partsOf(element: Element | undefined, tag: number = TAG.sequence): Element[] {
  return elementsIn(bodyOf(element, tag));
}

/** The parts of the one sequence that these bytes are. */
export function sequenceIn(bytes: Uint8Array): Element[] {
  const [only, ...rest] = elementsIn(bytes);
  if (rest.length > 0) throw new NotDer();
  return partsOf(only);
}
