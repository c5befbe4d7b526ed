import { lstatSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { utf8 } from "../protocol/text.ts";
import { writeDurably } from "./station/durable-file.ts";

function oldFile(name) {
  const folder = mkdtempSync(join(tmpdir(), "wgm-replace-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), "old");
  return { folder, path: join(folder, name) };
}

test("leaves the old file, and nothing else, when the new content breaks off", async () => {
  const { folder, path } = oldFile("12.v1");
  async function* pieces() {
    yield utf8("new");
    // An index finds what a killed process has left by the start of its name.
    expect(readdirSync(folder).sort()).toEqual(["12.v1", expect.stringMatching(/^12\.v1\..*\.partial$/)]);
    throw new Error("broke off");
  }
  await expect(writeDurably(path, pieces())).rejects.toThrow("broke off");
  expect([readdirSync(folder), readFileSync(path, "utf8")]).toEqual([["12.v1"], "old"]);
});

test.skipIf(process.platform === "win32")("replaces a file with the longest name, through a link", async () => {
  const { folder, path } = oldFile("a".repeat(255));
  const link = join(folder, "link");
  symlinkSync(path, link);
  async function* pieces() {
    yield* [utf8("ne"), utf8("w")];
  }
  await writeDurably(link, pieces());
  expect([readFileSync(path, "utf8"), lstatSync(link).isSymbolicLink()]).toEqual(["new", true]);
});
