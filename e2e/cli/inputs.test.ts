import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { HAS_SOCAT } from "../../test-support/pseudo-terminal.ts";
import { rosterPath } from "../../test-support/rosters.ts";
import { runWgm } from "../../test-support/run-wgm.ts";
import { wgm } from "../support/wgm.ts";

const MIB = 1024 * 1024;
const RAW = /[^\P{Cc}\r\n]|\p{Cf}/u;
const profilePath = (name) => `fixtures/inputs/profiles/${name}`;
const folder = mkdtempSync(join(tmpdir(), "wgm-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("takes the sheet that is chosen", async () => {
  const workbook = [
    "provision",
    profilePath("clean.yaml"),
    "--check",
    "--roster",
    rosterPath("formats-libreoffice.xlsx"),
  ];
  expect(await wgm([...workbook, "--sheet", "April"])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/\(April\): line 3: This row is hidden.*no column "room"/s),
  });
});

test.skipIf(!HAS_SOCAT)("prints no raw control in JSON, or in CSV on a terminal, and loses none", async () => {
  const ledger = join(folder, "controls");
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const roster = await runWgm(["roster", rosterPath("controls.csv"), "--json"]);
  const files = [profilePath("controls.yaml"), "--roster", rosterPath("controls.csv")];
  const run = await runWgm(["provision", ...files, "--ledger", ledger, "--port", "sim", "--yes", "--json"]);
  const command = "node dist/cli/wgm.js provision records --csv";
  const terminal = spawnSync("socat", ["-u", `EXEC:${command},pty`, "STDOUT"], {
    env: { ...process.env, WGM_LEDGER: ledger },
    encoding: "utf8",
  });
  for (const { stdout, stderr } of [roster, run]) expect(stdout + stderr).not.toMatch(RAW);
  expect([roster.rows()[0].room, run.rows()[0].profile.name]).toEqual(["a\x9b1m\u202eb", "\x1b[31mred"]);
  expect(terminal.stdout).toContain("\\x1b[31mred");
  expect(terminal.stdout).not.toMatch(RAW);
});

test.concurrent.each([
  ["provision - --range A1..A2 --check", "words, punctuation marks and lines", () => `[${"1,".repeat(2 * MIB - 2)}1]`],
  ["roster -", "line 2: A row may have at most", () => `serial\n${",".repeat(64 * MIB - 7)}`],
])("wgm %s refuses a huge input in a small heap", async (args, message, make) => {
  const env = { NODE_OPTIONS: "--max-old-space-size=512" };
  expect(await wgm(args, { input: make(), env })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
