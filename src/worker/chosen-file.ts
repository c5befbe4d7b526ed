import { Failure, messageOf } from "../protocol/failure.ts";
import { MIB } from "../protocol/units.ts";

function refuse(file: File, error: unknown): never {
  throw new Failure("input", `Could not read ${file.name}: ${messageOf(error)}`, "Choose a file, not a folder.");
}

/** A chosen file's bytes. `what` starts the sentence that names the limit. */
export async function readFile(file: File, limit: number, what: string): Promise<Uint8Array<ArrayBuffer>> {
  if (file.size > limit)
    throw new Failure("input", `${file.name} is too large. ${what} may be at most ${limit / MIB} MiB.`);
  return new Uint8Array(await file.arrayBuffer().catch((error) => refuse(file, error)));
}

export async function* chunksOf(file: File): AsyncGenerator<Uint8Array> {
  const reader = file.stream().getReader();
  for (;;) {
    const { value } = await reader.read().catch((error) => refuse(file, error));
    if (!value) return;
    yield value;
  }
}
