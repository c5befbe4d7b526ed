import { closeSync, openSync, writeFileSync } from "node:fs";
import { CAPTURE_LIMIT } from "../diagnostics/captures/limit.ts";
import { pcapngHeader, pcapngPacket } from "../diagnostics/captures/pcapng-writer.ts";
import { type CaptureOptions, CUT_OFF, readCapture } from "../diagnostics/captures/read-capture.ts";
import { Redactor } from "../diagnostics/redact.ts";
import { concat } from "../protocol/bytes.ts";
import { Failure, messageOf } from "../protocol/failure.ts";
import type { Traffic } from "../protocol/traffic.ts";
import { streamInput } from "./input-file.ts";
import type { OutputOptions } from "./options.ts";
import { say } from "./output.ts";

export function readCaptureFile(path: string, { from, format }: CaptureOptions): AsyncGenerator<Traffic[]> {
  return readCapture(streamInput(path, CAPTURE_LIMIT, "A capture"), { from, format, onCutOff: () => say(CUT_OFF) });
}

/** A pcapng file that is written as traffic comes, so that it holds all up to a crash. It never replaces a file. */
export class CaptureFile {
  readonly #descriptor: number;
  readonly #redactor: Redactor;

  constructor(path: string, { showSecrets }: OutputOptions) {
    this.#redactor = new Redactor({ payloads: true, skipped: true, passwords: showSecrets });
    try {
      this.#descriptor = openSync(path, "wx", showSecrets ? 0o600 : 0o666);
    } catch (error) {
      const exists = (error as NodeJS.ErrnoException).code === "EEXIST";
      throw new Failure(
        "input",
        `Could not write ${path}: ${exists ? "it exists already" : messageOf(error)}.`,
        "Choose another name.",
      );
    }
    writeFileSync(this.#descriptor, pcapngHeader());
  }

  write(batch: readonly Traffic[]): void {
    writeFileSync(this.#descriptor, concat(batch.map((traffic) => pcapngPacket(this.#redactor.redact(traffic)))));
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}
