import { pcapngEnding, pcapngHeader, pcapngPacket } from "../diagnostics/captures/pcapng-writer.ts";
import { Redactor } from "../diagnostics/redact.ts";
import { concat } from "../protocol/bytes.ts";
import type { Ending, Traffic } from "../protocol/traffic.ts";
import type { OutputOptions } from "./options.ts";
import { type Output, openOutput, type WriteOptions } from "./output-file.ts";

/** A pcapng file that is written as traffic comes. An old file of its name is replaced only by one that holds traffic. */
export class SavedCapture {
  readonly #output: Output;
  readonly #redactor: Redactor;
  #isEmpty = true;

  static async open(path: string, { showSecrets, yes }: OutputOptions & WriteOptions): Promise<SavedCapture> {
    return new SavedCapture(await openOutput(path, { yes, secret: showSecrets }), showSecrets);
  }

  private constructor(output: Output, showSecrets: boolean | undefined) {
    this.#output = output;
    this.#redactor = new Redactor({ payloads: true, skipped: true, passwords: showSecrets });
    output.write(pcapngHeader());
  }

  write(batch: readonly Traffic[]): void {
    this.#isEmpty &&= batch.length === 0;
    this.#output.write(
      concat(batch.map((traffic) => pcapngPacket({ ...traffic, bytes: this.#redactor.blank(traffic) }))),
    );
  }

  end(ending: Ending): void {
    this.#output.write(pcapngEnding(ending));
  }

  close(): void {
    if (this.#isEmpty) this.abandon();
    else this.#output.finish();
  }

  abandon(): void {
    this.#output.abandon();
  }
}
