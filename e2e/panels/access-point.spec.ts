import { button, card, connectSimulator, expect, openPanel, switchFault, test, topBar } from "../support/console.ts";

test.beforeEach(({ page }) => connectSimulator(page, "Access point"));

async function start(page, password) {
  await page.getByLabel("Network name").fill(" Bench ");
  await page.getByLabel("Password", { exact: true }).fill(password);
  await button(page, "Start").click();
}

test("starts, shows its QR code only when asked, lists a client's lease, disconnects it, and stops", async ({
  page,
}) => {
  const code = page.getByRole("img", { name: "QR code to join" });
  await page.getByLabel("First address").fill(" 192.168.1.50 ");
  await button(page, "Apply").click();
  await start(page, "bench-secret");
  await expect(card(page, "On the air")).toContainText(/Bench.*WPA2.*192\.168\.1\.1/);
  await expect(code).toBeHidden();
  await button(page, "Show the code").click();
  await expect(code).toBeVisible();

  // After the computer has slept, its time of day is ahead of the clock that stamps the traffic.
  await page.evaluate(() => {
    const { now } = Date;
    Date.now = () => now() + 3_600_000;
  });
  await openPanel(page, "Simulator");
  await button(page, "Let a client join").click();
  await openPanel(page, "Access point");
  await expect(card(page, "Clients")).toContainText("192.168.1.50");
  await expect(code).toBeHidden();
  await button(page, /^Disconnect 02:c1/).click();
  await button(page.getByRole("dialog"), "Disconnect").click();
  await expect(card(page, "Clients")).toContainText("No client has joined");

  await button(page, "Stop").click();
  await button(page.getByRole("dialog"), "Stop it").click();
  await expect(topBar(page)).toContainText("Not joined");
});

test("names the field that it refuses, gives it the focus, and says why an access point did not start", async ({
  page,
}) => {
  await switchFault(page, "access-point-failure", "Access point");
  await start(page, "short");
  await expect(page.getByLabel("Password", { exact: true })).toHaveAccessibleDescription(/8 to 63/);
  const channel = page.getByLabel("Channel");
  const usual = await channel.inputValue();
  await channel.fill("99");
  await start(page, "bench-secret");
  await expect(channel).toBeFocused();
  await channel.fill(usual);
  await button(page, "Start").click();
  await expect(page.getByRole("alert")).toContainText(/did not start.*hardware/);
  await expect(page.getByLabel("Network name")).toHaveValue(" Bench ");
});
