import { readFileSync } from "node:fs";
import { button, card, connectSimulator, expect, switchFault, test, topBar } from "../support/console.ts";

test("learns the firmware version only from a reset that the user agrees to", async ({ page }) => {
  await connectSimulator(page);
  await expect(card(page, "Module")).toContainText("unknown until the module is reset");
  await button(page, "Reset").click();
  await button(page.getByRole("dialog"), "Reset").click();
  await expect(card(page, "Module")).toContainText("1.2 build 100");
  await expect(card(page, "Endpoints")).toContainText("Unknown");
  await button(page, "Read again").click();
  await expect(card(page, "Endpoints")).toContainText("uart");
});

test("reads the module again after a restart of its own, and follows a USB port that comes back", async ({ page }) => {
  await connectSimulator(page);
  await switchFault(page, "erased-mac");
  await button(page, "Press reset").click();
  await expect(topBar(page)).toContainText("ff:ff:ff");
  await switchFault(page, "usb-reenumerates");
  await button(page, "Press reset").click();
  await page.getByLabel("Search the traffic").fill("Reconnected");
  await expect(card(page, "Traffic")).toContainText("1 of");
  await expect(topBar(page)).toContainText("Connected");
});

test("finds a panel and a command with Ctrl-K, and gives each panel a URL", async ({ page }) => {
  await connectSimulator(page);
  async function choose(words) {
    await page.keyboard.press("Control+k");
    await page.getByRole("dialog").getByRole("combobox").pressSequentially(words);
    await page.keyboard.press("Enter");
  }
  await choose("wifi");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Wi-Fi");
  await choose("get signal quality");
  await expect(page).toHaveURL(/#\/wifi$/);
  await expect(page.getByLabel("Command line")).toHaveValue("sme_get_signal_quality ");
  await expect(page.getByLabel("Command line")).toBeFocused();
});

test("opens the preferences of version 1", async ({ page }) => {
  await page.evaluate(
    (stored) => localStorage.setItem("wgm-console", stored),
    readFileSync("fixtures/preferences-v1.json", "utf8"),
  );
  await page.reload();
  await expect(page.getByText("921600 8E2 RTS/CTS")).toBeVisible();
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
});
