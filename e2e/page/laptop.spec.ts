import { Random } from "../../src/simulator/random.ts";
import { certificatePath } from "../../test-support/certificates.ts";
import { packageFile } from "../support/change.ts";
import { button, card, chooseFiles, connectSimulator, expect, frames, openPanel, test } from "../support/console.ts";
import { chooseImage } from "../support/firmware.ts";
import { panelTitles } from "../support/panel-tour.ts";

test.use({ viewport: { width: 1366, height: 650 } });

async function inSight(locator) {
  await expect.soft(locator.first()).toBeInViewport({ ratio: 0.95, timeout: 8000 });
}

/** A click that is not forced scrolls the page whenever it has to try again. */
async function press(control) {
  await inSight(control);
  await expect(control).toBeEnabled();
  await control.click({ force: true });
}

const text = (page, words) => page.getByRole("main").getByText(words);

/** Each panel's main job, in an order that the module allows. Each gives what shows its result. */
const JOBS = {
  async Overview(page) {
    await press(button(page, "Read again"));
    return text(page, "00:0b:57:1a:2b:3c");
  },
  async System(page) {
    await press(button(page, "Read again"));
    return text(page, "WGM110");
  },
  async "Site survey"(page) {
    await press(button(page, "Start"));
    await card(page, "Channel crowding").waitFor();
    await press(button(page, "Stop"));
    return text(page, /is the quietest/);
  },
  async "Access point"(page) {
    await page.getByLabel("Network name").fill("Bench");
    await page.getByLabel("Password", { exact: true }).fill("bench-secret");
    await press(button(page, "Start"));
    return card(page, "On the air");
  },
  async "Wi-Fi"(page) {
    await press(button(page, "Stop the access point"));
    await button(page.getByRole("dialog"), "Stop it").click();
    await press(button(page, "Scan"));
    await press(button(page, "Join Workshop on channel 6"));
    await page.keyboard.type("gecko-demo");
    await press(button(card(page, "Join a network"), "Join"));
    return card(page, "Connection");
  },
  async Network(page) {
    await card(page, "Look up a name").getByLabel("Name").fill("www.example.com");
    await press(card(page, "Look up a name").locator("[type=submit]"));
    return card(page, "Look up a name").getByText(/\d+\.\d+\.\d+\.\d+/);
  },
  async Endpoints(page) {
    await page.getByLabel("Address", { exact: true }).fill("nowhere.invalid");
    await press(button(page, "Open"));
    await inSight(page.getByRole("alert"));
    await page.getByLabel("Address", { exact: true }).fill("echo.example");
    await press(button(page, "Open"));
    await expect(page.getByLabel("Data to send")).toBeFocused();
    return page.getByLabel("Data to send");
  },
  async "HTTP server"(page) {
    await press(button(page, "Switch on"));
    await press(button(card(page, "Paths"), "Add"));
    await expect(page.getByLabel("Answer with this reply")).toBeChecked();
    await page.getByLabel("Status").fill("202 Typed");
    await press(button(page, "Send a test request"));
    await expect(card(page, "Requests")).toContainText("202 Typed");
    return card(page, "Requests").getByText("Answered");
  },
  async "Stored keys"(page) {
    await page.getByLabel("Key", { exact: true }).fill("dnss_any_url");
    await page.getByLabel("Value").fill("on");
    await press(button(card(page, "Set a key"), "Save"));
    return text(page, "Saved, and read back.");
  },
  async Certificates(page) {
    await chooseFiles(page, "Choose or drop certificates", certificatePath("ca.der"));
    await press(button(page, "Add to module"));
    return text(page, /^Added/);
  },
  async GPIO(page) {
    await press(button(page, "Read all pins"));
    return button(page, "PA1: mode unknown; low");
  },
  async Peripherals(page) {
    await press(button(card(page, "ADC"), "Sample"));
    await press(button(card(page, "ADC"), "Stop"));
    return card(page, "ADC").getByRole("img");
  },
  async "SD card"(page) {
    await inSight(text(page, /Choose or drop files/));
    await chooseFiles(page, /Choose or drop files/, {
      name: "A.TXT",
      mimeType: "text/plain",
      buffer: Buffer.from("a"),
    });
    return card(page, "Files").getByText("A.TXT");
  },
  async "Health check"(page) {
    await press(button(page, "Check"));
    return text(page, /No fault was found|could not|refused/);
  },
  async Script(page) {
    await press(button(page, "Run"));
    await button(page.getByRole("dialog"), /Run|Reset/).click();
    await inSight(button(page, "Stop"));
    await expect(button(page, "Stop")).toBeEnabled();
    await press(button(page, "Stop"));
    return button(page, "Run");
  },
  async "Apply a change"(page) {
    await chooseFiles(page, "Choose or drop the file", await packageFile());
    await expect(card(page, "Preview")).toContainText("New server CA");
    return button(page, "Apply the change");
  },
  async Firmware(page) {
    await chooseImage(page, new Random(2).bytes(2000));
    await press(button(page, "Update the firmware"));
    await button(page.getByRole("dialog"), "Update").click();
    return text(page, "The new firmware has booted.");
  },
  async Simulator(page) {
    await press(button(page, "Unplug"));
    return button(page, "Plug in");
  },
};

test("each panel's main job needs no scrolling, and the whole navigation fits", async ({ page }) => {
  test.slow();
  await connectSimulator(page);
  expect((await panelTitles(page)).sort()).toEqual(Object.keys(JOBS).sort());
  expect(await page.getByRole("navigation").evaluate((nav) => nav.scrollHeight - nav.clientHeight)).toBe(0);
  for (const [title, job] of Object.entries(JOBS)) {
    await openPanel(page, title);
    await inSight(await job(page));
    // This panel moves to the new socket's terminal by itself.
    if (title === "Endpoints") continue;
    expect.soft(await page.getByRole("main").evaluate((main) => main.scrollTop), title).toBe(0);
  }
});

test("a health check that finds a fault brings it into sight", async ({ page }) => {
  await connectSimulator(page, "Health check");
  await button(page, "Check").click();
  await button(page, "Set up active tests").click();
  await page.getByLabel("Network to join").fill("Nowhere");
  await button(page, "Check with these tests").click();
  await expect(page.getByRole("alert")).toBeInViewport({ timeout: 30_000 });
});

test("the drawer follows the window, and shows a sync's endpoints as one row", async ({ page }) => {
  await connectSimulator(page);
  const box = (locator) => locator.boundingBox();
  expect((await box(page.getByRole("main"))).height).toBeGreaterThan(450);
  await page.setViewportSize({ width: 1920, height: 1080 });
  expect((await box(card(page, "Traffic"))).x).toBeGreaterThan(1100);
  await expect(frames(page).filter({ hasText: /eventendpoint_status/ })).toHaveText([/and 31 more/]);
  await button(page, "Hide routine rows").click();
  await expect(frames(page).filter({ hasText: /endpoint=31 / })).toHaveCount(1);
  await page.setViewportSize({ width: 390, height: 800 });
  await page.evaluate(() => localStorage.clear());
  await page.reload();
  await connectSimulator(page);
  await expect(button(page, "Show the traffic")).toBeVisible();
});
