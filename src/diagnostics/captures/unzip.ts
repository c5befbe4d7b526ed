import { unzipStream, ZipError, ZipTooLarge } from "../../archive/zip.ts";
import { baseName } from "../../protocol/base-name.ts";
import { concat } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { decodeTextFile } from "../../protocol/text-file.ts";
import { BUNDLE_FILES, BUNDLE_VERSION, type BundleLabel } from "../bundle/format.ts";
import { readLabel } from "../bundle/label.ts";
import { CAPTURE_LIMIT } from "./limit.ts";

const MANIFEST_LIMIT = 65_536;

function checkManifest(parts: readonly Uint8Array[]): void {
  const version = /"version"\s*:\s*(\d+)/.exec(
    new TextDecoder().decode(concat(parts).subarray(0, MANIFEST_LIMIT)),
  )?.[1];
  if (Number(version) > BUNDLE_VERSION)
    throw new Failure("input", "The bundle was saved by a newer WGM Console.", "Update this one to open it.");
}

export interface Unpacked {
  /** Without its folder. */
  name: string;
  data: Uint8Array;
  isLast: boolean;
}

/** The wanted files of a ZIP file that holds a capture, in parts, up to the cut if it was cut off. */
export async function* filesIn(
  chunks: AsyncIterable<Uint8Array>,
  wants: (name: string) => boolean,
): AsyncGenerator<Unpacked> {
  try {
    const pieces = unzipStream(chunks, { wants: (path) => wants(baseName(path)), sizeLimit: CAPTURE_LIMIT });
    for await (const { path, data, isLast } of pieces) yield { name: baseName(path), data, isLast };
  } catch (error) {
    if (error instanceof ZipTooLarge)
      throw new Failure("input", "The ZIP file is too large. Unpacked, it may be at most 512 MiB.");
    if (error instanceof ZipError)
      throw new Failure("input", `The ZIP file is damaged (${error.message}).`, "Ask for it again.");
    throw error;
  }
}

/** The capture inside a support bundle, as it is unpacked. The bundle may have been unpacked and zipped again. */
export async function* captureInBundle(
  chunks: AsyncIterable<Uint8Array>,
  cutOff: () => void,
  onLabel?: (label: BundleLabel) => void,
): AsyncGenerator<Uint8Array> {
  const manifest: Uint8Array[] = [];
  const capture = { found: false, whole: false };
  function wants(name: string): boolean {
    const isCapture = !capture.found && name.endsWith(".pcapng") && !name.startsWith("._");
    capture.found ||= isCapture;
    return isCapture || name === BUNDLE_FILES.manifest;
  }
  for await (const { name, data, isLast } of filesIn(chunks, wants)) {
    if (name === BUNDLE_FILES.manifest) {
      manifest.push(data);
      if (isLast) checkManifest(manifest);
    } else {
      capture.whole = isLast;
      yield data;
    }
  }
  if (!capture.found)
    throw new Failure(
      "input",
      "This ZIP file holds no .pcapng capture, so it is no support bundle, or only the start of one.",
    );
  onLabel?.(readLabel(decodeTextFile(concat(manifest).subarray(0, MANIFEST_LIMIT)) ?? ""));
  if (!capture.whole) cutOff();
}
