import { button, card, connectSimulator, expect, openPanel, test, typeCommand } from "../support/console.ts";
import { panelTitles } from "../support/panel-tour.ts";

test("every form keeps what was typed and chosen across a visit elsewhere", async ({ page }) => {
  await connectSimulator(page);
  const fields = page
    .getByRole("main")
    .locator("input:not([type]), input[type=text], input[type=password], textarea")
    .filter({ visible: true });
  const values = () => fields.evaluateAll((all) => all.map(({ value }) => value));
  const typed = {};
  for (const title of await panelTitles(page)) {
    await openPanel(page, title);
    const folds = page.getByRole("main").getByRole("button", { expanded: false });
    for (let left = await folds.count(); left > 0; left--) await folds.first().click();
    const texts = await fields.evaluateAll((all) =>
      all.map((field) => field.matches(":read-write") && `77${field.labels[0]?.textContent.length}`),
    );
    for (const [at, text] of texts.entries()) if (text) await fields.nth(at).fill(text);
    typed[title] = await values();
  }
  expect(Object.values(typed).flat().length).toBeGreaterThan(40);
  for (const [title, before] of Object.entries(typed)) {
    await openPanel(page, title);
    await expect.poll(values, { message: title }).toEqual(before);
  }
  expect(await page.evaluate(() => JSON.stringify({ ...localStorage }))).not.toMatch(/"77\d/);
});

test("help is found by the words that people use", async ({ page }) => {
  await connectSimulator(page);
  await page.keyboard.press("Control+k");
  for (const words of ["backup", "baud", "reboot", "factory reset"]) {
    await page.getByPlaceholder("Find a panel").fill(words);
    await expect(page.getByRole("group", { name: "Jobs" }).getByRole("option").first()).toBeVisible();
  }
  await page.keyboard.press("Escape");
  for (const [line, answer] of [
    ["help", "flash, "],
    ["help flash_ps_load", "flash_ps_load key="],
    ["help sme", "sme_wifi_on"],
    ["help flash_ps_lod", "flash_ps_lod"],
  ]) {
    await typeCommand(page, line);
    await expect(card(page, "Traffic").locator("[role=status], [role=alert]").last()).toContainText(answer);
  }
});

test("a chooser that is closed with no port gets help", async ({ page }) => {
  await page.evaluate(() => {
    navigator.serial.requestPort = () => Promise.reject(new DOMException("No port selected.", "NotFoundError"));
  });
  await button(page, "Connect").click();
  await expect(page.getByRole("status")).toContainText(/cable.*driver.*dialout/s);
});
