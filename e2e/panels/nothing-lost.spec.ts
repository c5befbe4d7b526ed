import {
  button,
  card,
  connectSimulator,
  download,
  expect,
  openCapture,
  openPanel,
  test,
  typeCommand,
} from "../support/console.ts";
import { asFile } from "../support/station.ts";

test("a running job shows in the top bar of every panel, and what would cut it short asks first", async ({ page }) => {
  const jobs = page.getByRole("list", { name: "Jobs" });
  const leaves = () => page.evaluate(() => window.dispatchEvent(new Event("beforeunload", { cancelable: true })));
  await connectSimulator(page, "Site survey");
  expect(await leaves()).toBe(true);
  await button(page, "Start").click();
  await openPanel(page, "System");
  await expect(jobs).toContainText("Site survey: at work");
  expect(await leaves()).toBe(false);
  for (const control of ["Reset", "Disconnect"]) {
    await button(page, control).click();
    await expect(page.getByRole("dialog")).toContainText(/still running:\s+• .*can/);
    await button(page.getByRole("dialog"), "Cancel").click();
  }
  await button(jobs, /^Cancel this/).click();
  await expect(jobs).toContainText(/Site survey: (stopped|done)/);
});

test("a capture has the rows of an earlier connection too", async ({ page }) => {
  await connectSimulator(page);
  await typeCommand(page, "flash_ps_save key=0x8001 value=text:first-connection");
  await expect(card(page, "Traffic")).toContainText("flash_ps_save");
  await button(page, "Disconnect").click();
  await connectSimulator(page);
  const capture = await download(page, button(page, "Save a capture, without passwords"));
  expect(capture.includes("first-connection")).toBe(true);
  expect(capture.toString("latin1").match(/port opened at/g)).toHaveLength(2);
});

test("the survey keeps its spots, compares them and exports them all", async ({ page }) => {
  await connectSimulator(page, "Site survey");
  await page.getByLabel("Name of this spot").fill("=Kitchen");
  await button(page, "Start").click();
  await expect(button(page, "New spot")).toBeEnabled();
  await button(page, "New spot").click();
  await expect(card(page, "Spots").getByRole("columnheader")).toContainText(["=Kitchen", "Spot 2"]);
  await expect(card(page, "Spots")).toContainText(/Workshop.*dBm.*dBm/);
  const csv = String(await download(page, button(page, "Export CSV")));
  expect(csv).toMatch(/Workshop.*,"'=Kitchen"\r\n.*Workshop.*,Spot 2\r\n/s);
});

test("named pins come first, outlast a reload, and a protected one cannot be changed", async ({ page }) => {
  await connectSimulator(page, "GPIO");
  await page.getByLabel("Name on your board").fill("Relay");
  await button(page, "Name it").click();
  await page.getByLabel("It must not be touched").check();
  await page.reload();
  await connectSimulator(page, "GPIO");
  await expect(card(page, "Your board")).toContainText("Relay");
  await expect(button(page, "Set mode")).toBeDisabled();
  expect(JSON.parse(await download(page, button(page, "Save the list"))).pins).toEqual({
    PA0: { name: "Relay", protected: true },
  });
  await button(page, "Follow the levels").click();
  await expect(page.getByRole("img", { name: "Last levels: low" })).toBeVisible();
  await typeCommand(page, "hardware_configure_gpio port=a pin=0 mode=input_pull output=1");
  await expect(page.getByRole("alert").filter({ hasText: "PA0 (Relay) is marked" })).toBeVisible();
  await page.getByLabel("It must not be touched").uncheck();
  await typeCommand(page, "hardware_configure_gpio port=a pin=0 mode=input_pull output=1");
  await expect(page.getByRole("img", { name: "Last levels: low, high" })).toBeVisible();
});

test("a bundle opens on its findings with its note, is compared with a module, and plays", async ({ page }) => {
  await connectSimulator(page, "Health check");
  await page.getByLabel("Note for the reader").fill("<b>It stops at night.</b>");
  await button(page, "Check").click();
  await expect(card(page, "Findings")).toContainText("checked");
  await button(page, "Preview the bundle").click();
  await expect(page.getByLabel("report.html")).toHaveValue(/Made on 2\d{3}-.* by WGM Console \d.*&#60;b&#62;It stops/s);
  const bundle = await download(page, button(page, "Save the bundle"));
  await typeCommand(page, "flash_ps_save key=30 value=hex:01000000");
  await expect(card(page, "Traffic")).toContainText("flash_ps_save");
  await page.getByLabel("a bundle to compare with").setInputFiles(asFile("good.zip", bundle));
  await expect(card(page, "Compare").getByRole("row").nth(1)).toHaveText(/different.*dhcps_enable.*on.*not stored/);

  await openPanel(page, "GPIO");
  await button(page, "Disconnect").click();
  await openCapture(page, asFile("good.zip", bundle));
  await expect(page.getByRole("main")).toContainText(/<b>It stops at night.<\/b>.*Findings when it was saved/);
  const [axis, slider] = [page.locator("[data-axis]"), page.getByRole("slider", { name: "Frame" })];
  await expect(axis).toContainText(/^0\.0+ s/);
  await button(page, "Zoom in").click();
  await expect(axis).not.toContainText(/^0\.0+ s/);
  await slider.fill("0");
  await button(page, "Play").click();
  await expect(slider).toHaveValue(await slider.getAttribute("max"));
  await expect(button(page, "Play")).toBeVisible();
});

test("a search covers the whole of a capture that is too long for the drawer", async ({ page }) => {
  const [filler, needle] = ["8802030000ff", "880203007b00"].map((hex) => `${hex}\n`);
  await openCapture(page, asFile("long.hex", filler + needle + filler.repeat(210_000)));
  await expect(card(page, "Timeline")).toContainText("of 210,002");
  await page.getByLabel("Search the traffic").fill("7b00");
  await expect(page.getByRole("listbox", { name: "Frames" }).getByRole("option")).toHaveText([/#2/]);
  await page.getByLabel("Search the traffic").fill("");
  await expect(card(page, "Traffic")).toContainText("10,000 rows");
});

test("a stored key that the module has changed is read again by itself, and shown in words", async ({ page }) => {
  await connectSimulator(page, "Stored keys");
  await typeCommand(page, "sme_set_11n_mode mode=1");
  await expect(
    card(page, "Keys")
      .getByRole("row", { name: /ap_wifi_n/ })
      .getByRole("cell")
      .nth(3),
  ).toHaveText("on");
});
