import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { runWgm } from "../../test-support/run-wgm.ts";
import { scratchFile, simulated } from "../support/simulated.ts";
import { wgm } from "../support/wgm.ts";

test("names a wrong password, saves a bundle without it, and finds the same in that bundle", async () => {
  const { url } = await simulated();
  const bundle = scratchFile("support.zip");
  const live = await wgm([
    "doctor",
    "--join",
    "Workshop",
    "--password",
    "hunter2222",
    "--bundle",
    bundle,
    "--json",
    "--port",
    url,
  ]);
  expect([live.status, live.rows()]).toMatchObject([
    1,
    [{ id: "wrong-password" }, { kind: "summary", mac: "00:0b:57:1a:2b:3c", problems: 1 }],
  ]);
  expect(live.stderr).toContain("capture.pcapng");
  const files = unzipSync(readFileSync(bundle));
  expect(Object.keys(files)).toEqual(["manifest.json", "report.html", "state.json", "capture.pcapng"]);
  expect(Buffer.concat(Object.values(files)).includes("hunter")).toBe(false);
  expect((await runWgm(["doctor", "--capture", bundle, "--json"])).rows()).toEqual(live.rows());
});

test("selftest saves its results, and says that a simulator proves nothing", async () => {
  const out = scratchFile("selftest.json");
  const { status, stderr, rows } = await wgm(["selftest", "--out", out, "--json", "--port", "sim"]);
  expect([status, stderr]).toEqual([0, expect.stringContaining("proves nothing")]);
  const [saved, firstVersion] = [out, "fixtures/selftest-v1.json"].map((path) =>
    JSON.parse(readFileSync(path, "utf8")),
  );
  expect(Object.keys(saved)).toEqual(expect.arrayContaining(Object.keys(firstVersion)));
  expect(saved).toMatchObject({
    format: "wgm-selftest",
    version: 1,
    simulated: true,
    facts: rows(),
  });
});
