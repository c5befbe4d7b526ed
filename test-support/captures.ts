import { readCapture } from "../src/diagnostics/captures/read-capture.ts";

/** All the traffic in a file that comes as these chunks. It is also put `into` a list, for when reading fails. */
export async function readAll(chunks, { into = [], onCutOff } = {}) {
  for await (const batch of readCapture(ReadableStream.from(chunks), { from: "module", onCutOff })) {
    for (const traffic of batch) into.push(traffic);
  }
  return into;
}

/** The folder of real WF121 logs, which are not part of the project. */
export const REAL_CAPTURES = process.env.WGM_CAPTURES;
