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
} from "../support/console.ts";
import { panelTitles, tourPanels } from "../support/panel-tour.ts";
import { openView, tileWord } from "../support/station.ts";

test("axe finds nothing in any panel in use, and a bundle of that use replays in each @long", async ({ page }) => {
  test.slow();
  await connectSimulator(page);
  await button(page, "Fold the traffic away").click();
  await tourPanels(page, (title) => expectAccessible(page, title));

  await openPanel(page, "Health check");
  const buffer = await download(page, button(page, "Save the bundle"));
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

test("axe finds nothing on the first screen, nor in the drawer, dialogs, palette and timeline @long", async ({
  page,
}) => {
  await page.getByText("Port settings").click();
  await expectAccessible(page, "first screen");
  await connectSimulator(page, "SD card");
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
  for (const title of await panelTitles(page)) {
    await openPanel(page, title);
    // The only failure to show is the one in the capture.
    await expect(page.getByRole("alert").filter({ hasNotText: /password/i })).toHaveCount(0);
  }
  await frames(page).last().click();
  await page.getByLabel("Command line").fill("sme_s");
  await expect(page.getByRole("listbox", { name: "Completions" })).toBeVisible();
  await expectAccessible(page, "timeline and drawer");
  await page.setViewportSize({ width: 360, height: 640 });
  await expectAccessible(page, "360 px");
});

test("axe finds nothing in any view of the station, with a pass and a failure on it @long", async ({ page }) => {
  test.slow();
  await button(page, "Factory station").click();
  await expect(button(page, "Try the example")).toBeVisible();
  await expectAccessible(page, "new station");
  await button(page, "Try the example").click();
  await expect(tileWord(page, "Simulated 1")).toHaveText("PASS", { timeout: 60_000 });
  await button(card(page, "Simulated 1"), "Weak signal").click();
  await expect(tileWord(page, "Simulated 1")).toHaveText("FAIL", { timeout: 60_000 });
  for (const view of await page.getByRole("navigation", { name: "Station" }).getByRole("link").allInnerTexts()) {
    if (view.includes("Console")) continue;
    await openView(page, view.trim());
    await expectAccessible(page, `station: ${view}`);
  }
});
