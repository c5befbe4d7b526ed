import { expect, test } from "vitest";
import { runWgm } from "../../test-support/run-wgm.ts";
import { examplePath } from "../../test-support/station.ts";
import { wgm } from "../support/wgm.ts";

const EXAMPLE = examplePath("profile.yaml");

test("wgm roster prints a row a unit, and refuses each bad line", async () => {
  const good = await wgm("roster - --json", { input: "Serial;MAC;Room\n007;000B57000001;Hall\n008;;" });
  expect(good.rows()).toEqual([
    { serial: "007", mac: "00:0b:57:00:00:01", room: "Hall" },
    { serial: "008", mac: null, room: "" },
  ]);
  const bad = await runWgm("roster - --json", { input: "serial\n1\n1\n1.2E+11" });
  expect(bad).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/line 3, .*duplicate.*\n.*line 4, /),
  });
});

test("runs the example on simulated units", async () => {
  const { status, rows } = await wgm(["provision", EXAMPLE, "--port", "sim", "--port", "sim", "--yes", "--json"]);
  expect([
    status,
    ...rows()
      .map(({ outcome, unit }) => `${outcome} ${unit.serial}`)
      .sort(),
  ]).toEqual([0, "pass SN0001", "pass SN0002"]);
});
