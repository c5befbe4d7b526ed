import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { CACHED_FROM, rosterIn } from "../../provisioning/roster/cached-roster.ts";
import { indexed, rowWithMac } from "../../provisioning/roster/find-rows.ts";
import { rosterCaches } from "./roster-cache.ts";
import { rosterFrom } from "./roster-input.ts";

const TEXT = `serial,pin\n${Array.from({ length: CACHED_FROM }, (_, at) => `SN${at},s3cret-${at}\n`).join("")}`;
let folder: string;
const path = (name) => join(folder, name);
const cachedFiles = () =>
  readdirSync(path("cache"), { recursive: true })
    .map((name) => join(path("cache"), name))
    .filter((file) => statSync(file).isFile());

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "wgm-"));
});
afterEach(() => rmSync(folder, { recursive: true }));

/** Reads a roster as a station does, and says whether that had to check it. */
async function start(text, release = "1", options = {}) {
  writeFileSync(path("r.csv"), text);
  let wasChecked = false;
  const { rows } = await rosterFrom(path("r.csv"), options, (...source) => {
    const { get, set } = rosterCaches(path("cache"), release)(...source);
    return { get, set: (...entry) => set(...entry).then(() => (wasChecked = true)) };
  });
  return { wasChecked, last: rows.at(rows.length - 1).cells[0] };
}

test("only the very same roster comes from the cache, which shows none of its cells", async () => {
  const last = `s3cret-${CACHED_FROM - 1}`;
  expect([await start(TEXT), await start(TEXT)]).toEqual([
    { wasChecked: true, last },
    { wasChecked: false, last },
  ]);
  for (const file of cachedFiles()) expect(readFileSync(file, "latin1")).not.toMatch(/s3cret|SN\d{3}/);
  await expect(start(TEXT.replace("SN11,", "SN12,"))).rejects.toThrow("duplicate of line");
  await expect(start(TEXT, "1", { sheet: "1" })).rejects.toThrow("not a workbook");
  expect(await start(TEXT, "2")).toEqual({ wasChecked: true, last });
});

test("a cache with one wrong bit, or with a file that is cut short, is made again", async () => {
  const first = await start(TEXT);
  for (const [at, file] of cachedFiles().entries()) {
    const bytes = readFileSync(file);
    bytes[bytes.length >> 1] ^= 1;
    writeFileSync(file, at === 0 ? bytes.subarray(0, 5) : bytes);
    expect(await start(TEXT)).toEqual(first);
  }
  expect((await start(TEXT)).wasChecked).toBe(false);
});

test("a station starts although its cache cannot be written", async () => {
  writeFileSync(path("cache"), "");
  expect((await start(TEXT)).last).toContain("s3cret");
});

test("four rosters are kept", async () => {
  for (const name of "abcdef") await rosterCaches(path("cache"), "1")(name).set("topic", new Uint8Array(1));
  expect(readdirSync(path("cache"))).toHaveLength(4);
});

test("reads a cache of version 1, but only as the release that made it", async () => {
  cpSync("fixtures/station/roster-cache-v1", path("cache"), { recursive: true });
  const { rows } = await rosterIn(rosterCaches(path("cache"), "fixture")("units"));
  expect(rowWithMac(indexed(rows), "02:57:47:00:00:28")).toMatchObject({ serial: "SN40", cells: ["Küche"] });
  expect(await rosterIn(rosterCaches(path("cache"))("units"))).toBeUndefined();
});
