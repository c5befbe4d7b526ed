import { utf8 } from "../../protocol/text.ts";

/** In bytes of JSON. It is half of what nginx lets through unless it is told otherwise. */
const BATCH_BYTES = 512 * 1024;

/** Encoding a short text takes longer than all else that is done with a roster's row. */
const sizeOf = (text: string): number => (/[^ -~]/.test(text) ? utf8(text) : text).length;

/** Groups items into batches that each make a request of a handy size. An item that is larger goes by itself. */
export async function* batchesOf<Item>(items: Iterable<Item> | AsyncIterable<Item>): AsyncGenerator<Item[]> {
  let batch: Item[] = [];
  let bytes = 0;
  for await (const item of items) {
    const size = sizeOf(JSON.stringify(item)) + 1;
    if (batch.length > 0 && bytes + size > BATCH_BYTES) {
      yield batch;
      batch = [];
      bytes = 0;
    }
    batch.push(item);
    bytes += size;
  }
  if (batch.length > 0) yield batch;
}
