import { expect } from "./in-chromium.ts";

// Under Vitest, `in-process/fixtures.ts` takes the place of this file.
export { download, expect, test, withLimitHeld } from "./in-chromium.ts";

/** For a wait that includes a whole unit or upload. */
export const SLOW = { timeout: 45_000 };

export const button = (scope, name) => scope.getByRole("button", { name, exact: typeof name === "string" });
export const card = (page, name) => page.getByRole("region", { name, exact: true });
export const topBar = (page) => page.getByRole("banner");
export const agree = (page, action) => button(page.getByRole("dialog"), action).click();
export const frames = (page) => page.getByRole("listbox", { name: "Frames" }).getByRole("option");

export async function openPanel(page, title) {
  await page.getByRole("navigation").getByRole("link", { name: title, exact: true }).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(title);
}

async function connectWith(page, control, panel) {
  await control.click();
  await expect(topBar(page)).toContainText("Connected");
  await expect(page.getByRole("navigation")).toBeVisible();
  if (panel) await openPanel(page, panel);
}

export const connectSimulator = (page, panel) => connectWith(page, button(page, "Try the simulator"), panel);
export const connectAdapter = (page, panel, index = 0) =>
  connectWith(page, button(page, /^Silicon Labs/).nth(index), panel);

export async function switchFault(page, name, thenPanel) {
  await openPanel(page, "Simulator");
  await page.getByLabel(name, { exact: true }).click();
  await expect(page.getByLabel(name, { exact: true })).toBeChecked();
  if (thenPanel) await openPanel(page, thenPanel);
}

export async function typeCommand(page, line) {
  await page.getByLabel("Command line").fill(line);
  await page.getByLabel("Command line").press("Enter");
}

/** Unlike a click, `setInputFiles` does not wait for a control that is busy, which then drops the files. */
export async function chooseFiles(scope, label, files) {
  await expect(scope.getByLabel(label)).toBeEnabled();
  await scope.getByLabel(label).setInputFiles(files);
}

export const openCapture = (page, file) => chooseFiles(page, "Open a capture or a support bundle", file);

/** Fills a field and presses Enter, once its form has ended its last job: until then it ignores Enter, and may yet be reset. */
export async function enter(scope, label, text) {
  const field = scope.getByLabel(label, { exact: true });
  const submitIs = (selector) =>
    expect.poll(() =>
      field.evaluate(({ form }, selector) => [...form.elements].some((each) => each.matches(selector)), selector),
    );
  await submitIs("[type=submit]:has(.animate-spin)").toBe(false);
  await field.fill(text);
  await submitIs("[type=submit]:not([aria-disabled])").toBe(true);
  await field.press("Enter");
}

export async function joinNetwork(page, name, password) {
  const form = card(page, "Join a network");
  await form.getByLabel("Network name").fill(name);
  await form.getByLabel("Password", { exact: true }).fill(password);
  await button(form, "Join").click();
}
