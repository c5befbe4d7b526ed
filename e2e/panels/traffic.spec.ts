import { button, card, connectSimulator, expect, frames, switchFault, test, typeCommand } from "../support/console.ts";

test.beforeEach(({ page }) => connectSimulator(page));

test("pairs a response with its command, and shows its latency, fields and bytes", async ({ page }) => {
  await typeCommand(page, "util_itoa value=-42");
  await expect(frames(page).last()).toContainText(/string="-42"[\d.]+ ms/);
  await frames(page).last().click();
  await expect(card(page, "Frame details")).toContainText("03 2d 34 32");
  await button(page, /^Command, /).click();
  await expect(card(page, "Frame details")).toContainText("d6 ff ff ff");
  await button(page, "Hex").click();
  await expect(frames(page).last()).toContainText("08 04 0d 01 03 2d 34 32");
});

test("completes a command, its field and its value by keyboard", async ({ page }) => {
  await page.getByLabel("Command line").pressSequentially("operating");
  for (const key of ["Tab", "Tab", "ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  await expect(page.getByLabel("Command line")).toHaveValue("sme_set_operating_mode mode=access_point ");
  await page.keyboard.press("Enter");
  await expect(frames(page).filter({ hasText: "flash_ps_key_changed" })).toBeVisible();
});

test("keeps a password out of the log, the clipboard, the history and the storage", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await typeCommand(page, "sme_set_password password=hunter2222");
  await expect(frames(page).filter({ hasText: /sme_set_password.*status=0/ })).toBeVisible();
  await button(page, "Copy the rows shown").click();
  const clipboard = () => page.evaluate(() => navigator.clipboard.readText());
  await expect.poll(clipboard).toContain("password=******** [08 0b 03 05 0a ** **");
  expect(
    (await clipboard()) + (await page.content()) + (await page.evaluate(() => JSON.stringify(localStorage))),
  ).not.toMatch(/hunter|68 ?75 ?6e ?74/);
  await button(page, "Show passwords").click();
  await expect(frames(page).filter({ hasText: "hunter2222" })).toBeVisible();
  await page.reload();
  await connectSimulator(page);
  await page.getByLabel("Command line").press("ArrowUp");
  await expect(page.getByLabel("Command line")).toHaveValue("sme_set_password");
});

test("names a bad field, explains a refusal, and asks before an erase", async ({ page }) => {
  await typeCommand(page, "flash_ps_load key=70000");
  await expect(page.getByRole("alert")).toContainText("key must be a whole number");
  await typeCommand(page, "flash_ps_load key=0x8000");
  await expect(page.getByRole("alert")).toContainText("Nothing is stored under that key. 0x0302");
  await typeCommand(page, "flash_ps_erase_all");
  await button(page.getByRole("dialog"), "Cancel").click();
  await typeCommand(page, "system_hello");
  await expect(frames(page).last()).toContainText("system_hello");
  await page.getByLabel("Search the traffic").fill("erase");
  await expect(page.getByText("No frame matches.")).toBeVisible();
});

test("filters to problems, marks stray responses, and records on while paused", async ({ page }) => {
  await switchFault(page, "talkative-script");
  await expect(frames(page).last()).toContainText("stray");
  await button(page, "Pause").click();
  await switchFault(page, "noise");
  await page.getByLabel("Kind of frame").selectOption("Problems");
  await typeCommand(page, "sme_disconnect");
  await expect(page.getByRole("alert")).toContainText("wrong_state");
  await expect(frames(page)).toHaveCount(0);
  await button(page, "Pause").click();
  await expect(frames(page).last()).toContainText("skipped");
  await page.getByLabel("Search the traffic").fill("-skipped");
  await expect(frames(page)).toHaveText([/sme_disconnect.*wrong_state/]);
});
