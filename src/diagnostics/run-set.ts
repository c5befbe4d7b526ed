/** A run has at most this many bytes. */
export const LONGEST_RUN = 8;
/** A slot holds a run's length, or zero if it is free, and its bytes in two words. */
const SLOT = 3;

function wordOf(bytes: Uint8Array, start: number, end: number): number {
  let word = 0;
  for (let at = start; at < end; at++) word = (word << 8) | (bytes[at] as number);
  return word;
}

/**
 * A set of short runs of bytes. A `Set` would need a string for each place that is looked up, and cannot hold the
 * runs of a long capture's secrets: it ends at 16 million.
 */
export class RunSet {
  #slots = new Int32Array(64 * SLOT);
  #size = 0;

  add(bytes: Uint8Array, start: number, length: number): void {
    const middle = start + (length >> 1);
    if (this.#put(length, wordOf(bytes, start, middle), wordOf(bytes, middle, start + length))) this.#size++;
    if (4 * this.#size * SLOT > 3 * this.#slots.length) this.#grow();
  }

  has(bytes: Uint8Array, start: number, length: number): boolean {
    const middle = start + (length >> 1);
    return (
      this.#slots[this.#placeOf(length, wordOf(bytes, start, middle), wordOf(bytes, middle, start + length))] !== 0
    );
  }

  /** Where the run is, or else the free slot that it would get. */
  #placeOf(length: number, first: number, second: number): number {
    const slots = this.#slots;
    const mask = slots.length / SLOT - 1;
    const mixed = Math.imul(first, 0x9e3779b1);
    const hash = Math.imul(mixed ^ (mixed >>> 15) ^ second, 0x85ebca6b);
    for (let index = hash >>> Math.clz32(mask); ; index = (index + 1) & mask) {
      const at = index * SLOT;
      if (slots[at] === 0 || (slots[at] === length && slots[at + 1] === first && slots[at + 2] === second)) return at;
    }
  }

  /** Gives whether the run is new. */
  #put(length: number, first: number, second: number): boolean {
    const slots = this.#slots;
    const at = this.#placeOf(length, first, second);
    if (slots[at] !== 0) return false;
    slots[at] = length;
    slots[at + 1] = first;
    slots[at + 2] = second;
    return true;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += SLOT)
      if (old[at] !== 0) this.#put(old[at] as number, old[at + 1] as number, old[at + 2] as number);
  }
}
