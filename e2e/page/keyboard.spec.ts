import { Random } from "../../src/simulator/random.ts";
import { certificatePath } from "../../test-support/certificates.ts";
import { button, card, connectSimulator, download, expect, frames, test, topBar } from "../support/console.ts";

/** Tabs until `control` has the focus. At each stop on the way, the focus must be in the window and have a ring. */
async function tabTo(page, control, key = "Tab") {
  await expect(control).toBeEnabled();
  const wanted = await control.elementHandle();
  for (let presses = 0; presses < 80; presses++) {
    const { reached, unseen } = await wanted.evaluate((element) => {
      const focused = document.activeElement;
      const drawn = focused.matches(".sr-only") ? focused.closest("label") : focused;
      const { top, bottom } = drawn.getBoundingClientRect();
      const seen = getComputedStyle(drawn).outlineStyle !== "none" && bottom > 0 && top < innerHeight;
      return { reached: focused === element, unseen: seen || focused === document.body ? "" : focused.outerHTML };
    });
    expect(unseen).toBe("");
    if (reached) return;
    await page.keyboard.press(key);
  }
  throw new Error(`Tab does not reach ${control}.`);
}

async function press(page, control, key) {
  await tabTo(page, control, key);
  await page.keyboard.press("Enter");
}

async function goTo(page, title) {
  await page.keyboard.press("Control+k");
  await expect(page.getByRole("dialog").getByRole("combobox")).toBeFocused();
  await page.keyboard.type(`${title}\n`);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(title);
  await expect(page.getByRole("main")).toBeFocused();
}

async function chooseFile(page, label, file) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, page.getByLabel(label))]);
  await chooser.setFiles(file);
}

test("does every main job with key presses alone, and never loses the focus", async ({ page }) => {
  await press(page, button(page, "Try the simulator"));
  await expect(page.getByRole("main")).toBeFocused();
  await press(page, page.getByRole("link", { name: "Wi-Fi", exact: true }).first(), "Shift+Tab");
  await press(page, button(page, "Scan"));
  await press(page, button(page, "Join Workshop on channel 6"));
  await page.keyboard.type("gecko-demo\n");
  await expect(topBar(page)).toContainText("Joined Workshop");
  await expect(page.getByRole("main").locator(":scope:focus-within")).toBeVisible();

  await tabTo(page, page.getByLabel("Command line"));
  await page.keyboard.type("util_itoa value=7\n");
  await expect(frames(page).filter({ hasText: 'string="7"' })).toBeVisible();

  await goTo(page, "Certificates");
  await chooseFile(page, "Choose or drop certificates", certificatePath("ca.der"));
  await press(page, button(page, "Add to module"));
  await expect(card(page, "Flash")).toContainText("Example Root");
  await expect(card(page, "Add")).toBeFocused();

  await goTo(page, "Health check");
  await press(page, button(page, "Check"));
  await expect(card(page, "Findings")).toContainText("No fault was found");
  await press(page, button(page, "Preview the bundle"));
  const bundle = await download(page, button(page, "Save the bundle"), (control) => press(page, control));
  expect(bundle.name).toMatch(/^wgm-support-.*\.zip$/);

  await goTo(page, "Firmware");
  const buffer = Buffer.from(new Random(2).bytes(8000));
  await chooseFile(page, "Choose or drop a .dfu file", { name: "a.dfu", mimeType: "application/octet-stream", buffer });
  await press(page, button(page, "Update the firmware"));
  await press(page, button(page.getByRole("dialog"), "Update"));
  await expect(card(page, "Update")).toContainText("The new firmware has booted");
  await expect(button(page, "Update the firmware")).toBeFocused();
});

test("skips the navigation, reaches its end in a low window, and returns from the palette", async ({ page }) => {
  await page.setViewportSize({ width: 1000, height: 420 });
  await connectSimulator(page, "Simulator");
  await expect(page.getByRole("link", { name: "Simulator" })).toBeInViewport();
  await page.keyboard.press("Shift+Tab");
  await press(page, button(page, "Skip to the panel"), "Shift+Tab");
  await expect(page.getByRole("main")).toBeFocused();
  await tabTo(page, button(page, "Press reset"));
  await page.keyboard.press("Control+k");
  await expect(page.getByRole("dialog")).toBeVisible();
  await page.keyboard.press("Control+k");
  await expect(button(page, "Press reset")).toBeFocused();
});
