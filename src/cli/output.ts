import { harmless, toJson } from "../protocol/text.ts";
import type { OutputOptions } from "./options.ts";

/** Progress and messages. They go to stderr, so that stdout holds only results. */
export function say(line: string): void {
  process.stderr.write(`${harmless(line)}\n`);
}

/** For much output: waits until stdout has taken it, and says whether it did. */
export function writeStdout(piece: string | Uint8Array): Promise<boolean> {
  return new Promise((resolve) => process.stdout.write(piece, (error) => resolve(!error)));
}

/** A result: as one line of JSON with `--json`, else in words. */
export function print({ json }: OutputOptions, value: object, lines: string | readonly string[]): void {
  const text = json ? [toJson(value)] : [lines].flat().map(harmless);
  process.stdout.write(text.map((line) => `${line}\n`).join(""));
}

/** Results of one kind: a line of JSON for each with `--json`, else a table. */
export function printAll<Value extends object>(
  { json }: OutputOptions,
  values: readonly Value[],
  head: readonly string[],
  cells: (value: Value) => readonly (string | number)[],
): void {
  if (json) for (const value of values) print({ json }, value, []);
  else if (values.length > 0) print({}, {}, table([head, ...values.map(cells)]));
}

export function table(rows: readonly (readonly (string | number)[])[], indent = ""): string[] {
  const texts = rows.map((row) => row.map((cell) => harmless(String(cell))));
  const width = (column: number): number => texts.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0);
  const widths = (texts[0] ?? []).map((_, column) => width(column));
  return texts.map((row) =>
    (indent + row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  ")).trimEnd(),
  );
}
