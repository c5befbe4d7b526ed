import "fake-indexeddb/auto";
import { readFileSync } from "node:fs";
import { deleteDB, openDB } from "idb";
import { beforeEach, expect, test } from "vitest";
import { certificateFile } from "../../../test-support/certificates.ts";
import { Setup } from "./setup.ts";
import { loadPart } from "./stored-setup.ts";

beforeEach(() => deleteDB("wgm-station-setup"));

async function reloaded() {
  const setup = new Setup();
  await setup.restore();
  return setup;
}

test("reads a stored setup of version 1", async () => {
  const database = await openDB("wgm-station-setup", 1, { upgrade: (fresh) => fresh.createObjectStore("parts") });
  for (const [name, part] of Object.entries(JSON.parse(readFileSync("fixtures/station/setup-v1.json", "utf8"))))
    await database.put("parts", part, name);
  database.close();
  const { view, plan } = await reloaded();
  expect([view.settings.operator, view.why, plan.recipeFor("007").values]).toEqual([
    "Ada",
    undefined,
    { room: "Hall" },
  ]);
  expect([view.settings.reserve, await loadPart("line")]).toEqual(["20", { served: true, station: "Line 1" }]);
});

test("stores no private key, and never brings back a file or a roster that was replaced", async () => {
  const setup = await reloaded();
  setup.profile = "version: 1\nname: T\ncertificates: [{ file: certs/ec.pem, privateKey: ec.key }]";
  setup.files.add(["ec.pem", "ec.key"].map((name) => [name, certificateFile(name)]));
  await setup.loadRoster({ range: "A1..A2", firstMac: "" });
  await setup.update();
  expect([setup.view.why, [...(await reloaded()).files.all.keys()]]).toEqual([undefined, ["ec.pem"]]);

  setup.files.add([["ec.pem", certificateFile("rsa.key")]]);
  await setup.loadRoster({ range: "B1..B2", firstMac: "" });
  await setup.update();
  const { files, roster } = await reloaded();
  expect([files.all.size, roster.name]).toEqual([0, "B1..B2"]);
});

test("neither shows nor stores a column while the profile's list of secret columns has a wrong name", async () => {
  const setup = await reloaded();
  setup.profile = `version: 1\nname: T\nsecretColumns: [api_tokn]\nkeys: [{ key: 0x8000, text: "\${api_token}" }]`;
  await setup.loadRoster({ text: "serial,api_token\n1,t0k3n" });
  await setup.update();
  expect(setup.view.why).toContain('no column "api_tokn"');
  expect(JSON.stringify([setup.view, ...setup.publicRoster.rows, (await reloaded()).roster])).not.toContain("t0k3n");
});
