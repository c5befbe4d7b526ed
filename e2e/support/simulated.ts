import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { servedSimulator } from "../../test-support/served-simulator.ts";

/** A served simulator that lasts for the running test. */
export async function simulated(options) {
  const served = await servedSimulator(options);
  onTestFinished(served.close);
  return served;
}

/** The path of a file that lasts for the running test. Without content it is not made. */
export function scratchFile(name, content) {
  const folder = mkdtempSync(join(tmpdir(), "wgm-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  if (content !== undefined) writeFileSync(join(folder, name), content);
  return join(folder, name);
}
