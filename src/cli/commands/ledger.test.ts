import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { runWgm } from "../../../test-support/run-wgm.ts";

const folder = mkdtempSync(join(tmpdir(), "wgm-"));
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  [["ledger", "start"], "unknown command 'start'"],
  [["ledger", "--data", folder, "line"], "is for starting the ledger"],
  [["provision", "send", "--ledger", "http://127.0.0.1:1", "--token", "t", "--queue", folder], "There is no queue"],
])("refuses a mistake, and names it (%#)", async (args, words) => {
  expect(await runWgm(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(words) });
});
