import { expectAccessible } from "../support/axe.ts";
import {
  button,
  card,
  connectSimulator,
  download,
  expect,
  frames,
  openCapture,
  openPanel,
  test,
  topBar,
  typeCommand,
} from "../support/console.ts";
import { panelTitles, tourPanels } from "../support/panel-tour.ts";
import { openView, tileWord } from "../support/station.ts";
import { imitateTranslation } from "../support/translation.ts";

// A tour of all panels is slow, so each of the two tours here serves axe and the translation alike.
const translated = (page) => page.evaluate(() => [...window.translated]);

test("every panel works in a translated page, axe finds nothing in it, and a bundle of that use replays in each", async ({
  page,
}) => {
  test.slow();
  await page.evaluate(imitateTranslation);
  await connectSimulator(page);
  const count = card(page, "Traffic").getByText(/\d rows/);
  const before = Number.parseInt(await count.innerText(), 10);
  await typeCommand(page, "flash_ps_load key=1");
  await expect(count).toContainText(`${before + 2} of`);
  // Axe measures all that is in sight, also what it does not check.
  await button(page, "Fold the traffic away").click();
  await tourPanels(page, async (title) => {
    await expect(page.getByText("Try again")).toHaveCount(0);
    // The next test checks the drawer and the navigation.
    await expectAccessible(page, title, "[aria-label=Traffic], [aria-label=Panels]");
  });
  await expect(topBar(page)).toContainText("Joined Workshop");
  await button(page, "Show the traffic").click();
  await page.getByLabel("Search the traffic").fill("sme_scan_result");
  await expect(frames(page).filter({ hasText: "Workshop" }).first()).toBeVisible();
  await button(page, "Fold the traffic away").click();
  const texts = await translated(page);
  expect(texts.length).toBeGreaterThan(300);
  const kept = /^(Workshop|Guest|README.TXT|Bench sensor|Joined Workshop)$|^([0-9a-f]{2}[: ]){3}|^[a-z]+(_[a-z]+)+$/;
  expect(
    texts.filter((text) => kept.test(text.trim())),
    "bytes, names and commands",
  ).toEqual([]);

  await openPanel(page, "Health check");
  const buffer = await download(page, button(page, "Save the bundle"));
  await page.evaluate(() => window.stopTranslating());
  await button(page, "Disconnect").click();
  await openCapture(page, { name: "used.zip", mimeType: "application/zip", buffer });
  await expect(topBar(page)).toContainText(/Capture used.zip.*Joined Workshop/);
  const shown = {
    Network: "Bench sensor",
    Endpoints: "192.0.2.7:7",
    "SD card": "README.TXT",
    "Site survey": "Guest",
    Overview: "used.zip",
    "HTTP server": "blanked or zero bytes",
  };
  for (const title of await panelTitles(page)) {
    await openPanel(page, title);
    await expect(page.getByRole("main")).toContainText(shown[title] ?? title);
    await expect(page.getByRole("alert")).toHaveCount(0);
  }
});

test("axe finds nothing on the first screen, nor in the drawer, dialogs, palette and timeline", async ({ page }) => {
  await page.getByText("Port settings").click();
  await expectAccessible(page, "first screen");
  await connectSimulator(page, "SD card");
  await button(page, "Fold the traffic away").click();
  await expectAccessible(page, "folded drawer");
  await button(page, "Show the traffic").click();
  await button(page, "New folder").click();
  await button(page.getByRole("dialog"), "Create").click();
  await expectAccessible(page, "form dialog");
  await page.keyboard.press("Escape");
  await button(page, "Delete README.TXT").click();
  await expectAccessible(page, "question");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Control+k");
  await page.getByRole("dialog").getByRole("combobox").fill("wifi");
  await expectAccessible(page, "palette");
  await page.keyboard.press("Escape");
  await button(page, "Disconnect").click();

  await openCapture(page, "fixtures/bundle-v1.zip");
  await expect(card(page, "Timeline")).toBeVisible();
  await frames(page).last().click();
  await page.getByLabel("Command line").fill("sme_s");
  await expect(page.getByRole("listbox", { name: "Completions" })).toBeVisible();
  await expectAccessible(page, "timeline and drawer");
  await page.setViewportSize({ width: 360, height: 640 });
  await expectAccessible(page, "360 px");
});

test("the station works in a translated page, and axe finds nothing in any view, with a pass and a failure on it", async ({
  page,
}) => {
  test.slow();
  await page.evaluate(imitateTranslation);
  await button(page, "Factory station").click();
  await expect(button(page, "Try the example")).toBeVisible();
  await expectAccessible(page, "new station");
  await button(page, "Try the example").click();
  await expect(tileWord(page, "Simulated 1")).toHaveText("PASS", { timeout: 60_000 });
  const face = card(page, "Simulated 1").locator("> div").first();
  await expect(face).toHaveCSS("background-color", "rgb(11, 122, 62)");
  await button(card(page, "Simulated 1"), "Weak signal").click();
  await expect(tileWord(page, "Simulated 1")).toHaveText("FAIL", { timeout: 60_000 });
  await expect(face).toHaveCSS("background-color", "rgb(196, 22, 28)");
  for (const view of await page.getByRole("navigation", { name: "Station" }).getByRole("link").allInnerTexts()) {
    if (view.includes("Console")) continue;
    await openView(page, view.trim());
    await expect(page.getByRole("link", { name: view.trim() })).toHaveAttribute("aria-current", "page");
    await expectAccessible(page, `station: ${view}`);
  }
  await openView(page, "Records");
  await expect(page.getByRole("main")).toContainText("SN0001");
  await button(page, "Measurements").click();
  await expect(card(page, "Measurements")).toContainText(/signal.*Outside the limits: 1\..*Cpk: -?\d.*Simulated 1/);
  expect((await translated(page)).filter((text) => /^SN\d+$/.test(text.trim()))).toEqual([]);
});
