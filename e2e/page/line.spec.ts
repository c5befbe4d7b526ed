import { macOf } from "../../test-support/station.ts";
import { expectAccessible } from "../support/axe.ts";
import { button, card, chooseFiles, download, enter, expect } from "../support/console.ts";
import {
  addToken,
  agree,
  cableTo,
  enterToken,
  expectPassed,
  plugIn,
  startRehearsal,
  takeRoster,
  test,
} from "../support/line.ts";
import { asFile, openView, rowsOf, tileWord } from "../support/station.ts";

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
  await expectAccessible(page, "line");
  cable.close();
});

test("takes in a station's own ledger, keeps tokens from scripts, and shuts a revoked station out", async ({
  page,
  ledger,
}) => {
  await button(page, "Factory station").click();
  await button(page, "Try the example").click();
  await expectPassed(page, 4);
  await button(page, "Stop").click();
  await expect(button(page, "Start")).toBeVisible();
  await openView(page, "Records");
  const saved = await download(page, button(page, "Save the whole ledger"));
  await openView(page, "Line");
  await enter(page, "The ledger's address", ledger.url);

  await enter(page, "Token", "wgm_mistyped");
  await expect(card(page, "Join the line")).toContainText("The ledger does not know this token");
  await enter(page, "Token", ledger.adminToken);
  await chooseFiles(page, "Choose or drop a ledger file", asFile(saved.name, saved));
  await expect(page.getByText("Imported. Rosters: 1. Claims: 4. Records: 4.")).toBeVisible();
  await expectPassed(page, 4);
  // Other tags and other ids make other units of them.
  const rival = String(saved)
    .replaceAll(/"[\da-f]{4}([\da-f]{28})"/g, '"0000$1"')
    .replaceAll("Station 1", "Station 2");
  await chooseFiles(page, "Choose or drop a ledger file", asFile("rival.jsonl", rival));
  await expect(page.getByRole("alert")).toHaveCount(4);
  await button(page.getByRole("alert").filter({ hasText: "SN0001 was given to a unit at" }), "Clear").click();
  await agree(page, "Clear");
  await expect(page.getByRole("alert")).toHaveCount(3);
  const token = await addToken(page, "<b>East</b>");
  await enter(page, "Token", token);
  await expect(page.getByText("<b>East</b> is online")).toBeVisible();
  const { cookies, origins } = await page.context().storageState({ indexedDB: true });
  expect(cookies).toMatchObject([{ value: token, httpOnly: true, sameSite: "Strict", path: "/api/v1" }]);
  expect(JSON.stringify(origins)).toContain("East");
  for (const secret of [token, ledger.adminToken]) expect(JSON.stringify(origins)).not.toContain(secret);

  await takeRoster(page, PROFILE);
  await openView(page, "Line");
  await button(rowsOf(page, "Tokens").filter({ hasText: "East" }), "Revoke").click();
  await agree(page, "Revoke");
  await expect(page.getByText("<b>East</b> is refused")).toBeVisible();
  await page.reload();
  await expect(card(page, "The line")).toContainText("it has been revoked");
  await expect(card(page, "Tokens")).toHaveCount(0);
  await startRehearsal(page, 0);
  await expect(page.getByRole("alert").last()).toContainText("it has been revoked");
  await expect(tileWord(page, "Simulated 1")).toHaveText("STOPPED");

  await openView(page, "Line");
  await button(page, "Leave").click();
  await agree(page, "Leave");
  await expect(card(page, "Join the line")).toBeVisible();
  expect(await page.context().cookies()).toEqual([]);
  await openView(page, "Run");
  await page.getByLabel("Units", { exact: true }).selectOption("real");
  await expect(page.getByRole("status").filter({ hasText: "this browser has not joined it" })).toBeVisible();
  await expect(button(page, "Start")).toBeDisabled();
});
