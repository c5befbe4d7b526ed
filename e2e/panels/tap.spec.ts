import {
  button,
  card,
  connectSimulator,
  expect,
  frames,
  openCapture,
  openPanel,
  test,
  topBar,
} from "../support/console.ts";

test("offers a terminal for the console's own UART once it streams, and goes back to BGAPI", async ({ page }) => {
  await connectSimulator(page);
  await openPanel(page, "Endpoints");
  await page.getByRole("table").getByRole("row").nth(1).getByRole("button").first().click();
  await button(page, "Switch to streaming").click();
  await button(page.getByRole("dialog"), "Stream").click();
  await button(page, "Open a terminal on this port").click();
  await expect(page.getByRole("heading", { name: "Terminal", level: 1 })).toBeVisible();
  await button(page, "Speak BGAPI").click();
  // The UART carries plain data until the module is reset.
  await expect(button(page, "Open a terminal")).toBeVisible({ timeout: 30_000 });
  await openPanel(page, "Simulator");
  await button(page, "Press reset").click();
  await button(page, "Reconnect").click();
  await expect(topBar(page)).toContainText("Connected");
});

test("says which form a capture has, and takes text for raw bytes only when asked", async ({ page }) => {
  await openCapture(page, "fixtures/captures/time-only-stamp-8am.txt");
  await expect(card(page, "Timeline")).toContainText("lines of hex");
  await expect(frames(page)).toHaveCount(6);
  await button(page, "Close").click();
  await openCapture(page, {
    name: "boot.txt",
    mimeType: "text/plain",
    buffer: Buffer.from("Sensor firmware is starting\n"),
  });
  await expect(page.getByRole("alert")).toContainText("no form of capture");
  await button(page, "Read it as raw bytes").click();
  // Text at the start of a capture may be the rest of a password.
  await expect(frames(page)).toHaveText([/28 bytes skipped.*\*{8}/]);
  await button(page, "Show passwords").click();
  await expect(frames(page)).toHaveText([/Sensor firmware/]);
});
