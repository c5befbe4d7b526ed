/** In characters of JSON. With one more item of any size that a station makes, a request stays under its limit. */
const BATCH_SIZE = 512 * 1024;

/** Groups items into batches that each make a request of a handy size. */
export async function* batchesOf<Item>(items: Iterable<Item> | AsyncIterable<Item>): AsyncGenerator<Item[]> {
  let [batch, size]: [Item[], number] = [[], 0];
  for await (const item of items) {
    batch.push(item);
    size += JSON.stringify(item).length;
    if (size < BATCH_SIZE) continue;
    yield batch;
    [batch, size] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}
