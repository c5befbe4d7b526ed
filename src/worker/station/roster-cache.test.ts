import "fake-indexeddb/auto";
import { readFileSync } from "node:fs";
import { deleteDB } from "idb";
import { beforeEach, expect, test } from "vitest";
import { CACHED_FROM } from "../../provisioning/roster/cached-roster.ts";
import { Setup } from "./setup.ts";
import { usingSetup } from "./stored-setup.ts";

const PROFILE = `version: 1\nname: T\nkeys: [{ key: 0x8000, text: "\${room}" }]`;
const lines = Array.from({ length: CACHED_FROM }, (_, at) => `SN${at},Hall ${at},s3cret`);
beforeEach(() => deleteDB("wgm-station-setup"));

async function reloaded() {
  const setup = new Setup();
  await setup.restore();
  return setup;
}

async function setUp() {
  const setup = await reloaded();
  setup.profile = PROFILE;
  await setup.loadRoster({ text: ["serial,room,pin", ...lines].join("\n") });
  await setup.update();
  return setup;
}

/** The entries of the cache, by their keys. */
const cached = () =>
  usingSetup(async (database) => {
    const keys = (await database.getAllKeys("parts")).filter((key) => key.startsWith("roster-cache/"));
    return Promise.all(keys.map(async (key) => [key, await database.get("parts", key)]));
  });
const cachedText = async () => new Blob((await cached()).map(([, { bytes }]) => bytes)).text();
const put = (key, value) => usingSetup((database) => database.put("parts", value, key));

test("a reload takes the checked roster from its cache, which never has a secret column", async () => {
  await setUp();
  expect(await cachedText()).toMatch(/^(?!.*s3cret).*Hall 7/s);
  const before = await cached();
  expect(before.map(([key]) => key.split("/").at(-1))).toContain("passed checks");
  await put("roster", undefined);
  const setup = await reloaded();
  expect(setup.plan.recipeFor("sn4321").values).toEqual({ room: "Hall 4321" });

  setup.profile = `${PROFILE}\nsecretColumns: [room]`;
  await setup.update();
  expect(await cachedText()).not.toContain("Hall");
  await setup.erase();
  expect(await cached()).toEqual([]);
});

test("a new page reads the roster once", async () => {
  await setUp();
  const setup = new Setup();
  await setup.catchUp();
  const { roster } = setup;
  await setup.restore();
  expect([setup.roster === roster, roster.rows.length]).toEqual([true, CACHED_FROM]);
});

test("a cache that is damaged, or of another release, is made again from the stored roster", async () => {
  await setUp();
  const [key, entry] = (await cached()).find(([key]) => key.endsWith("/rows"));
  const fixture = JSON.parse(readFileSync("fixtures/station/roster-cache-entry-v1.json", "utf8"));
  const damaged = { ...entry, bytes: new Blob([entry.bytes.slice(0, 20), "?", entry.bytes.slice(21)]) };
  for (const wrong of [damaged, { ...fixture, bytes: new Blob([Uint8Array.from(fixture.bytes)]) }]) {
    await put(key, wrong);
    expect((await reloaded()).plan.recipeFor("SN0").values).toEqual({ room: "Hall 0" });
    expect(new Map(await cached()).get(key).crc).toBe(entry.crc);
  }
});
