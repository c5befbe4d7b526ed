// Makes the pictures in docs/images/ from the simulator: `npm run screenshots`.
import { button, card, connectSimulator, expect, frames, switchFault, test } from "../support/console.ts";
import { addToken, enterToken, startLedger, startRehearsal } from "../support/line.ts";
import { loadExampleFiles, openView, tileWord } from "../support/station.ts";

async function save(page, name) {
  await page.mouse.move(0, 0);
  await page.screenshot({ path: `docs/images/${name}.png`, animations: "disabled" });
}

test("console", async ({ page }) => {
  await connectSimulator(page, "Wi-Fi");
  await button(page, "Scan").click();
  await button(page, "Join Workshop on channel 6").click();
  await page.keyboard.type("gecko-demo\n");
  await expect(card(page, "Connection")).toContainText("dBm");
  await frames(page).filter({ hasText: "tcpip_configuration" }).last().click();
  await save(page, "console");
});

test("health", async ({ page }) => {
  await connectSimulator(page);
  await switchFault(page, "dns-failure", "Health check");
  await page.getByLabel("Network to join").fill("Guest");
  await page.getByLabel("Target").fill("echo.example:7");
  await button(page, "Check with these tests").click();
  await expect(page.getByRole("alert")).toContainText("could not be looked up");
  await page.getByRole("heading", { level: 1 }).scrollIntoViewIfNeeded();
  await save(page, "health");
});

test("station", async ({ page }) => {
  await button(page, "Factory station").click();
  await button(page, "Try the example").click();
  await expect(tileWord(page, "Simulated 1")).toHaveText("PASS");
  await button(card(page, "Simulated 1"), "Weak signal").click();
  await expect(tileWord(page, "Simulated 1")).toHaveText("FAIL");
  await save(page, "station");
});

test("line", async ({ page, browser }) => {
  const [ledger, other] = [await startLedger(), await browser.newPage()];
  await enterToken(page, ledger.url, ledger.adminToken);
  await enterToken(other, ledger.url, await addToken(page, "Station 2"));
  await enterToken(page, ledger.url, await addToken(page, "Station 1"));
  for (const station of [other, page]) await loadExampleFiles(station);
  await openView(page, "Line");
  await button(page, "Import the one under Setup").click();
  await expect(card(page, "Rosters")).toContainText("roster.csv");
  await startRehearsal(other, 0);
  await expect(tileWord(other, "Simulated 4")).toHaveText("PASS");
  await startRehearsal(page, 0);
  await expect(page.getByText("The batch is complete.")).toBeVisible();
  await button(card(page, "Simulated 1"), "Good").click();
  await expect(tileWord(page, "Simulated 1")).toHaveText("ERROR");
  await openView(page, "Line");
  await expect(card(page, "Commonest failures")).toContainText("Station 1");
  await save(page, "line");
  await other.close();
  await ledger.close();
});
