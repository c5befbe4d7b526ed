import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { onFakeClock } from "../../test-support/rig.ts";
import { runWgm } from "../../test-support/run-wgm.ts";
import { wgm } from "../support/wgm.ts";

onFakeClock();

const folder = mkdtempSync(join(tmpdir(), "wgm-"));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, content) {
  writeFileSync(join(folder, name), content, { mode: 0o755 });
  return join(folder, name);
}

const ROSTER = file("units.csv", "serial\nSN1\nSN2");

const program = (name, body) =>
  file(name, `#!${process.execPath}\nconst fs = require("fs"), input = JSON.parse(fs.readFileSync(0));\n${body}`);

function provision(name, tests, options = [], { input, run = runWgm } = {}) {
  const profile = file(
    `${name}.json`,
    JSON.stringify({ version: 2, name, product: "P", ledger: "L-3f9a12bc", uptime: 1, tests }),
  );
  return run(["provision", profile, "--roster", ROSTER, "--port", "sim", "--yes", "--json", ...options], { input });
}

const CURRENT = [{ test: "program", program: "current", limits: { idle: { max: 50, unit: "mA" } } }];

// Windows cannot start a script by its first line.
describe.skipIf(process.platform === "win32")("a station's programs", () => {
  test.each([
    ["good", 'console.log(JSON.stringify({ idle: input.serial === "SN1" ? 41.5 : 99 }))', "pass"],
    ["high", "console.log('{\"idle\": 80}')", "fail"],
    ["silent", "console.log('{}')", "error"],
    ["broken", "console.log('{\"idle\": 1}'); process.exit(3)", "error"],
  ])("a %s measurement", async (name, body, outcome) => {
    const { rows } = await provision(name, CURRENT, ["--program", `current=${program(name, body)}`]);
    expect(rows()).toMatchObject([{ outcome }]);
  });

  test("a profile alone runs no program", async () =>
    expect(await provision("alone", CURRENT)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("does not allow"),
    }));

  test("each result goes to a program, and each question gets its own answer", async () => {
    const log = join(folder, "results.jsonl");
    const keeper = program("keep it; true", `fs.appendFileSync(${JSON.stringify(log)}, input.outcome + " ");`);
    const { status } = await provision(
      "asks",
      [{ test: "question", ask: "Green?" }],
      ["--port", "sim", "--on-result", keeper],
      { input: "yes\nno\n", run: wgm },
    );
    expect([status, readFileSync(log, "utf8").trim().split(" ").sort()]).toEqual([1, ["fail", "pass"]]);
  });

  test("a question that nobody can answer is no pass", async () =>
    expect((await provision("mute", [{ test: "question", ask: "Green?" }])).rows()).toMatchObject([
      { outcome: "aborted" },
    ]));
});
