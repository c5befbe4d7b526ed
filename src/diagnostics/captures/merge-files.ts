import { Failure } from "../../protocol/failure.ts";
import { type CaptureOptions, readSegments } from "./read-segments.ts";
import type { Segment } from "./segment.ts";
import { StreamSorter } from "./streams.ts";

const BATCH = 4096;

async function* timed(
  file: AsyncIterable<Uint8Array>,
  index: number,
  options: CaptureOptions,
): AsyncGenerator<Segment & { at: number }> {
  let at: number | undefined;
  for await (const batch of readSegments(file, options)) {
    for (const { bytes, whole, at: own } of batch) {
      at = own ?? at;
      if (bytes.length === 0) continue;
      if (at === undefined)
        throw new Failure(
          "input",
          `The ${index ? "second" : "first"} file has no times, so the two cannot be merged.`,
          "Record both with time stamps, or read them one by one.",
        );
      // Each tool calls what it hears RX, so only the content can tell the sides apart.
      yield { bytes, whole, at, from: index ? "module" : "host", stream: { connection: "", direction: String(index) } };
    }
  }
}

/** Two files with one direction each, in the order of their times. */
export async function* mergeFiles(
  files: readonly AsyncIterable<Uint8Array>[],
  options: CaptureOptions,
): AsyncGenerator<Segment[]> {
  const sources = files.map((file, index) => timed(file, index, options));
  const heads: ((Segment & { at: number }) | undefined)[] = [];
  for (const source of sources) heads.push((await source.next()).value);
  const batch: Segment[] = [];
  const sorter = new StreamSorter(options.from, (segment) => batch.push(segment));
  for (let [a, b] = heads; a ?? b; [a, b] = heads) {
    const index = !b || (a && a.at <= b.at) ? 0 : 1;
    sorter.push(heads[index] as Segment);
    heads[index] = (await sources[index]?.next())?.value;
    if (batch.length >= BATCH) yield batch.splice(0);
  }
  sorter.end();
  yield batch;
}
