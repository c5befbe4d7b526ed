import { rmSync } from "node:fs";
import { test } from "../e2e/support/console.ts";
import { timeSubcommands } from "./catalogue/command-line.ts";
import { inputFiles } from "./catalogue/input-files.ts";
import { timeExports } from "./catalogue/library.ts";
import { timePanels } from "./catalogue/page.ts";
import { report } from "./catalogue/report.ts";
import { SCALES } from "./catalogue/sizes.ts";

const folders = [];

test.describe.configure({ timeout: 1_800_000 });

test.beforeAll(async () => {
  for (const scale of SCALES) folders.push(await inputFiles(scale));
});

test.afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true });
});

test("every subcommand", async () => {
  report("The command line", await timeSubcommands(folders));
});

test("every export", async () => {
  report("The library", await timeExports(folders));
});

test("every panel", async ({ overSerial }) => {
  const rows = await timePanels(folders, overSerial);
  report("The page", rows);
  const slow = rows.filter(({ longestMs }) => longestMs > 50).map(({ name, longestMs }) => `${name} (${longestMs} ms)`);
  console.log(`The page was held for over 50 ms by: ${slow.join("; ") || "nothing"}.`);
});
