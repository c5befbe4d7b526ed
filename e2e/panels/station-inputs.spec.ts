import { readFileSync } from "node:fs";
import { rosterPath } from "../../test-support/rosters.ts";
import { button, card, expect, test } from "../support/console.ts";
import { asFile, openSetup, rowsOf, setUpExample } from "../support/station.ts";

test("lets the user choose a workbook's sheet, and a text file's code page", async ({ page }) => {
  await openSetup(page);
  const roster = card(page, "Roster");
  const drop = page.getByLabel("Choose or drop a roster");
  await drop.setInputFiles(rosterPath("formats-libreoffice.xlsx"));
  await expect(roster.getByRole("alert")).toContainText("Several sheets have a serial column");
  await page.getByLabel("Sheet of").selectOption("March");
  await expect(rowsOf(page, "First rows").first()).toContainText("000007");

  await drop.setInputFiles(asFile("units.csv", Buffer.from("serial\n\xc81", "latin1")));
  await expect(roster).toContainText("is not valid in UTF-8");
  await page.getByLabel("Code page of").selectOption({ label: "Central European (1250): Č" });
  await expect(rowsOf(page, "First rows").first()).toContainText("Č1");
  await expect(roster).not.toContainText("is not valid");

  const profile = asFile("p.yaml", Buffer.from("version: 1\nname: Kuchy\xf2", "latin1"));
  await page.getByLabel("Choose or drop a profile").setInputFiles(profile);
  await page.getByLabel("Code page of p.yaml").selectOption({ label: "Central European (1250): ň" });
  await expect(page.getByLabel("Profile text")).toHaveValue(/name: Kuchyň/);
});

test("converts the profile in the editor, and keeps its comments", async ({ page }) => {
  await setUpExample(page);
  const old = readFileSync("fixtures/station/profile-v1.yaml", "utf8");
  await page.getByLabel("Profile text").fill(old);
  await button(page, "Convert to version 2").click();
  await page.getByRole("dialog").getByLabel("Product").fill("Sensor 200");
  await button(page.getByRole("dialog"), "Convert").click();
  const editor = page.getByLabel("Profile text");
  await expect(editor).toHaveValue(/^version: 2\nproduct: Sensor 200\nledger: L-[0-9a-f]{8}$/m);
  await expect(card(page, "Profile")).toContainText("Ready for 8 units");
  const comments = (text) => text.match(/# (?!yaml-language).*/g);
  expect(comments(await editor.inputValue())).toEqual(comments(old));
});
