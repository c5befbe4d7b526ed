import { expectAccessible } from "../support/axe.ts";
import { agree, button, card, chooseFiles, download, enter, expect } from "../support/console.ts";
import { addToken, expectPassed, startRehearsal, takeRoster, test } from "../support/line.ts";
import { asFile, openView, rowsOf, tileWord } from "../support/station.ts";

// biome-ignore lint/suspicious/noTemplateCurlyInString: a profile's own variable
const PROFILE = "version: 1\nname: Sensor\nmac: roster\nkeys:\n  - key: 0x8000\n    text: ${serial}\n";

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
  await button(page, "Publish the setup").click();
  await agree(page, "Publish");
  await expect(rowsOf(page, "Products")).toHaveCount(1);
  await expectAccessible(page, "the line, with figures, a product and alerts");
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
