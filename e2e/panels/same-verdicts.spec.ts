import { button, card, connectSimulator, expect, test, topBar } from "../support/console.ts";

const SOON = { timeout: 200 };

test("a check that is wrong fails, in this process as in Chromium", async ({ page }) => {
  await connectSimulator(page, "Wi-Fi");
  const [name, join] = [page.getByLabel("Network name"), button(card(page, "Join a network"), "Join")];
  await name.fill("Bench");
  const links = page.getByRole("navigation").getByRole("link");
  const wrong = {
    "another text": () => expect(topBar(page)).toContainText("Joined Bench", SOON),
    "another pattern": () => expect(topBar(page)).toContainText(/^Connected$/, SOON),
    "a part for the whole": () => expect(topBar(page)).toHaveText("Connected", SOON),
    "the opposite": () => expect(topBar(page)).not.toContainText("Connected", SOON),
    "no element": () => expect(card(page, "Nowhere")).not.toContainText("a", SOON),
    "several elements": () => expect(links).toContainText("Wi-Fi", SOON),
    "another order": () => expect(links).toContainText(["Wi-Fi", "Overview"], SOON),
    "too few texts": () => expect(links).toHaveText(["Overview"], SOON),
    "another count": () => expect(links).toHaveCount(1, SOON),
    "another value": () => expect(name).toHaveValue("Ben", SOON),
    "another description": () => expect(name).toHaveAccessibleDescription(/must be/, SOON),
    "the focus": () => expect(join).toBeFocused(SOON),
    hidden: () => expect(join).toBeHidden(SOON),
    visible: () => expect(page.getByLabel("Channels to search")).toBeVisible(SOON),
    disabled: () => expect(join).toBeDisabled(SOON),
    checked: () => expect(page.getByLabel("Pause the script during these jobs")).toBeChecked(SOON),
    "a poll": () => expect.poll(() => 1, SOON).toBe(2),
    async "a click behind a dialog"() {
      await page.keyboard.press("Control+k");
      await expect(page.getByRole("dialog")).toBeVisible();
      await join.click(SOON);
    },
  };
  const passed = [];
  for (const [what, check] of Object.entries(wrong))
    await check().then(
      () => passed.push(what),
      () => {},
    );
  expect(passed).toEqual([]);
});
