import {
  button,
  card,
  connectSimulator,
  expect,
  joinNetwork,
  openPanel,
  switchFault,
  test,
  topBar,
} from "../support/console.ts";

test.beforeEach(({ page }) => connectSimulator(page, "Wi-Fi"));

test("scans with a channel graph, shows a hostile name as text, joins an open network, leaves, and switches off", async ({
  page,
}) => {
  await expect(topBar(page)).toContainText("Simulated");
  await button(page, "Scan").click();
  await expect(card(page, "Networks")).toContainText("<b>\\x1b[31m\\x00\\xff");
  await expect(card(page, "Channels").getByRole("img")).toContainText("Workshop");
  await button(page, "Join Guest on channel 1").click();
  await expect(card(page, "Connection")).toContainText(/10\.0\.0\.160.*dBm/);
  await button(page, "Scan").hover();
  await expect(page.getByRole("tooltip")).toContainText("Leave it first");
  await button(page, "Leave").click();
  await expect(topBar(page)).toContainText("Not joined");
  await button(page, "Radio off").click();
  await expect(topBar(page)).toContainText("Radio off");
});

test("joins a hidden network picked from the list", async ({ page }) => {
  await button(page, "Scan").click();
  await button(page, "Join (hidden) on channel 11").click();
  await joinNetwork(page, "Backroom", "hidden-gecko");
  await expect(topBar(page)).toContainText("Joined Backroom");
  await expect(page.getByRole("list", { name: "Stages of the join" }).getByRole("img", { name: "done" })).toHaveCount(
    4,
  );
});

test("shows the stage at which a join waits, and can cancel it after a visit to another panel", async ({ page }) => {
  await switchFault(page, "no-dhcp", "Wi-Fi");
  await joinNetwork(page, "Workshop", "gecko-demo");
  await openPanel(page, "Overview");
  await openPanel(page, "Wi-Fi");
  await expect(page.locator("[aria-current=step]")).toContainText("Getting an address");
  await button(page, "Cancel").click();
  await expect(topBar(page)).toContainText("Not joined");
});

test("names the field that it refuses", async ({ page }) => {
  await joinNetwork(page, "x".repeat(33), "");
  await expect(page.getByLabel("Network name")).toHaveAccessibleDescription(/1 to 32 bytes/);
  await page.getByLabel("BSSID").fill("02:1a");
  await page.keyboard.press("Enter");
  await expect(page.getByLabel("BSSID")).toHaveAccessibleDescription(/six bytes/);
});

test("asks before it stops an access point, and the firmware does not hang", async ({ page }) => {
  await switchFault(page, "access-point-running", "Wi-Fi");
  await button(page, "Radio off").click();
  await button(page.getByRole("dialog"), "Stop it").click();
  await expect(topBar(page)).toContainText("Radio off");
});
