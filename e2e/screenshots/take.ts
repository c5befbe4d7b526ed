// Makes the pictures in docs/images/ from the simulator: `npm run screenshots`.
import { button, card, connectSimulator, expect, frames, switchFault, test } from "../support/console.ts";
import { tileWord } from "../support/station.ts";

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
