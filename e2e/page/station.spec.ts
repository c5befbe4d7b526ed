import { expectAccessible } from "../support/axe.ts";
import { button, card, chooseFiles, download, expect, SLOW, test } from "../support/console.ts";
import { hangWorker } from "../support/hang.ts";
import { asFile, openView, rowsOf, tileWord } from "../support/station.ts";

test("runs the example in two tabs on one ledger, shows a failure, and settles its claim", async ({ page, site }) => {
  await button(page, "Factory station").click();
  await button(page, "Try the example").click();
  await expect(tileWord(page, "Simulated 1")).toHaveText("BUSY");
  await expect(page.getByRole("main")).toContainText("SN0001");
  const second = await page.context().newPage();
  await second.goto(`${site}#/station`);
  await second.getByLabel("Start a unit").selectOption("scan");
  await button(second, "Start").click();
  // The first unit that answers is the one that asks for a scan.
  const asking = second.getByRole("region").filter({ has: second.getByRole("status").filter({ hasText: "SCAN" }) });
  await expect(asking).toHaveCount(1);
  const port = await asking.getAttribute("aria-label");
  await second.getByRole("heading", { level: 1 }).click();
  await second.keyboard.type("SN0001\n");
  await expect(second.getByText("SN0001 belongs to another unit.")).toBeVisible();
  await expect(tileWord(second, port)).toHaveText("SCAN");
  await second.keyboard.type("SN0005\n");

  await expect(tileWord(page, "Simulated 1")).toHaveText("PASS", SLOW);
  await expect(second.getByRole("status").filter({ hasText: "PASS" })).toHaveCount(1, SLOW);
  await button(card(page, "Simulated 1"), "Weak signal").click();
  await expect(tileWord(page, "Simulated 1")).toHaveText("FAIL", SLOW);
  await expect(card(page, "Simulated 1")).toContainText(/SN0006.*signal is -\d+ dBm, and must be at least -65/);
  await expect(page.getByLabel("Figures")).toContainText("Final yield, 24 h80 %");
  await button(page, "Stop").click();
  await expect(tileWord(page, "Simulated 2")).toHaveText("STOPPED");

  await openView(page, "Records");
  await expect(card(page, "Commonest failures")).toContainText("5 of 7 attempts passed");
  await page.getByLabel("Serial, MAC").fill("sn0006");
  await page.keyboard.press("Enter");
  await expect(rowsOf(page, "Records")).toHaveCount(1);
  expect(String(await download(page, button(page, "CSV")))).toMatch(
    /^\ufeffstarted,outcome.*\r\n.*,fail,SN0006,.*\r\n$/,
  );
  await button(page, "Details").click();
  expect((await download(page, button(page, "Save the capture"))).readUInt32LE()).toBe(0x0a0d0d0a);
  await button(page, "Close").click();
  await openView(page, "Unfinished");
  const failedUnit = rowsOf(page, "Failed units").filter({ hasText: "SN0006" });
  await expect(failedUnit).toBeVisible();
  await expect(page.getByText("No unit is unfinished.")).toBeVisible();
  await button(failedUnit, "Release").click();
  await button(page.getByRole("dialog"), "Release").click();
  await expect(page.getByRole("dialog")).toBeHidden();
  await expect(failedUnit).toBeHidden();
  await page.getByRole("link", { name: "Console" }).last().click();
  await expect(button(page, "Try the simulator")).toBeVisible();
});

test("shows a pass's warning on its tile and in its record, and takes the tile down when the worker hangs", async ({
  page,
  site,
}) => {
  await page.goto(`${site}#/station/setup`);
  const profile = "version: 1\nname: Keyed\ncertificates: [{ file: ec.pem, store: ram, privateKey: ec.key }]";
  await chooseFiles(page, "Choose or drop a profile", asFile("profile.yaml", profile));
  await chooseFiles(page, "Choose or drop a roster", asFile("units.csv", "serial\nA1\nA2\nA3\nA4"));
  await chooseFiles(
    page,
    "Choose or drop the image",
    ["pem", "key"].map((end) => `fixtures/certificates/ec.${end}`),
  );
  await openView(page, "Run");
  await page.getByLabel("Operator").fill("Ada");
  await page.getByLabel("Units", { exact: true }).selectOption("simulated");
  await button(page, "Start").click();
  await expect(page.getByRole("status").filter({ hasText: "PASS" })).toHaveCount(4, SLOW);
  await expect(card(page, "Simulated 1").getByLabel("Warnings")).toContainText("reset");
  await expectAccessible(page, "tiles with warnings");

  await hangWorker(page);
  await expect(page.getByRole("alert")).toContainText("The station's worker does not answer", SLOW);
  await expect(page.getByRole("status").filter({ hasText: "PASS" })).toHaveCount(0);
  await button(page, "Restart the worker").click();
  await button(page.getByRole("dialog"), "Restart").click();
  await expect(button(page, "Start")).toBeVisible();
  await expect(page.getByRole("alert")).toHaveCount(0);

  await openView(page, "Records");
  await expect(rowsOf(page, "Records").filter({ hasText: "warning" })).toHaveCount(4);
  expect(String(await download(page, button(page, "CSV")))).toMatch(/,warnings,.*\r\n.*reset/);
  await button(page, "Details").first().click();
  await expect(page.getByRole("dialog").getByLabel("Warnings")).toContainText("reset");
});
