import { macOf } from "../../test-support/station.ts";
import { button, card, chooseFiles, download, enter, expect } from "../support/console.ts";
import {
  addToken,
  cableTo,
  enterToken,
  expectPassed,
  plugIn,
  startRehearsal,
  takeRoster,
  test,
} from "../support/line.ts";
import { asFile, openView, rowsOf } from "../support/station.ts";

// biome-ignore lint/suspicious/noTemplateCurlyInString: a profile's own variable
const PROFILE = "version: 1\nname: Sensor\nmac: roster\nkeys:\n  - key: 0x8000\n    text: ${serial}\n";
const ROWS = Array.from({ length: 16 }, (_, at) => `SN${101 + at},${macOf(at + 1)},hunter${at}`);
const ROSTER = asFile("units.csv", ["serial,mac,password", ...ROWS].join("\n"));

// What two stations do to each other is tested on the fake clock, in src/worker/station/shared-line.test.ts.
test("runs a station through an outage and a reload, and shows the line's figures and records", async ({
  page,
  ledger,
}) => {
  test.slow();
  const cable = await cableTo(ledger);
  await enterToken(page, cable.url, ledger.adminToken);
  await chooseFiles(card(page, "Rosters"), "Choose or drop a roster", ROSTER);
  await expect(rowsOf(page, "Rosters")).toContainText(["units.csv16"]);
  await enter(page, "Token", await addToken(page, "South"));
  await expect(page.getByText("South is online")).toBeVisible();
  await takeRoster(page, PROFILE);

  await startRehearsal(page, 4);
  await expectPassed(page, 4);
  await cable.cutOnceInStep();
  await plugIn(page, 1, 2);
  await expectPassed(page, 6);
  await expect(page.getByText("South is offline")).toBeVisible();
  page.on("dialog", (dialog) => dialog.accept());
  await page.reload();
  await expect(page.getByText("Offline. Reserved serials: 2. Records waiting to be sent: 2.")).toBeVisible();

  cable.isCut = false;
  await expect(page.getByText("South is online")).toBeVisible();
  await openView(page, "Line");
  await button(page, "Give the serials back").click();
  await expect(card(page, "This browser")).toContainText("Reserved serials: 0. Records waiting to be sent: 0.");
  await expect(rowsOf(page, "Stations").last().getByRole("cell").last()).toHaveText("0");

  await enter(page, "Token", ledger.adminToken);
  await expectPassed(page, 6);
  // Units, passed, first-pass and final yield.
  await expect(rowsOf(page, "Stations")).toContainText([/^South\D+66100 %100 %/]);
  await expect(card(page, "Commonest failures")).toContainText("No attempt failed");
  const records = JSON.parse(await download(page, button(page, "JSON")));
  const passes = records.filter(({ outcome }) => outcome === "pass");
  expect([passes.length, new Set(passes.map(({ unit }) => unit.serial)).size]).toEqual([6, 6]);
  const { unit } = passes.at(-1);
  await enter(page, "Serial or MAC", unit.mac.replaceAll(":", "").toUpperCase());
  await expect(card(page, "Find a unit")).toContainText(`${unit.serial}, ${unit.mac}: passed, at South`);
  const whole = String(await download(page, button(page, "Save the whole ledger")));
  expect([whole.includes("SN116"), whole.includes("hunter")]).toEqual([true, false]);
  cable.close();
});
