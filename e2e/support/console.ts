import { readFile } from "node:fs/promises";
import { test as base, expect } from "@playwright/test";
import { servedSimulator } from "../../test-support/served-simulator.ts";
import { launchOptions } from "./chromium.ts";
import { takeViolations, watchPolicy } from "./content-policy.ts";
import { KeptTab, Shelf } from "./kept-tab.ts";
import { LACKS_REAL_SERIAL, REAL_SERIAL_NEEDS, SerialBrowser } from "./serial-browser.ts";
import { startWgm } from "./wgm.ts";

export { expect };

export const test = base.extend({
  /** Keeps tabs between tests, and draws no pixels. Benchmarks and screenshots leave this off, and get the browser that users have. */
  isFrugal: [false, { scope: "worker", option: true }],
  launchOptions: [async ({ isFrugal }, use) => use(await launchOptions({ isFrugal })), { scope: "worker" }],
  // Also here, so that it holds for the benchmarks too. The tests of the offline page allow them.
  serviceWorkers: "block",
  /** Every context is watched, also one that a test opens by itself. */
  browser: [
    async ({ browser }, use) => {
      const newContext = browser.newContext.bind(browser);
      browser.newContext = async (options) => watchPolicy(await newContext(options));
      await use(browser);
    },
    { scope: "worker" },
  ],
  /** A violation of the content security policy fails the test. */
  policy: [
    async ({ playwright: _ }, use) => {
      await use();
      expect(takeViolations()).toEqual([]);
    },
    { auto: true },
  ],
  site: [
    async ({ playwright: _ }, use) => {
      const server = await startWgm("serve");
      await use(server.url);
      server.close();
    },
    { scope: "worker" },
  ],
  shelves: [
    async ({ playwright: _ }, use) => {
      const shelves = { tab: new Shelf(), serial: new Shelf() };
      await use(shelves);
      // A tab ends with its browser.
      await shelves.serial.take()?.close();
    },
    { scope: "worker" },
  ],
  /** A tab that has not loaded the console yet. One with service workers is never kept. */
  tab: async ({ browser, site, shelves, isFrugal, serviceWorkers, viewport }, use, info) => {
    const isKept = isFrugal && serviceWorkers === "block";
    const tab = (isKept && shelves.tab.take()) || new KeptTab(await (await browser.newContext()).newPage(), site);
    await tab.page.setViewportSize(viewport);
    await use(tab.page);
    await (isKept && info.status === "passed" ? shelves.tab.putBack(tab) : tab.close());
  },
  context: ({ tab }, use) => use(tab.context()),
  /** The built page, on its first screen. A script error fails the test. */
  page: async ({ tab: page, site }, use) => {
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    await page.goto(site);
    await use(page);
    expect(errors).toEqual([]);
  },
  /** Opens the page over real Web Serial, with an adapter for each module: a served simulator, or the options for one. */
  overSerial: async ({ site, shelves, isFrugal }, use, info) => {
    info.skip(LACKS_REAL_SERIAL, REAL_SERIAL_NEEDS);
    const browsers = [];
    const served = [];
    await use(async (...wanted) => {
      const modules = await Promise.all(wanted.map((module) => (module.port ? module : servedSimulator(module))));
      served.push(...modules);
      const browser = shelves.serial.take() ?? new SerialBrowser(site, isFrugal);
      await browser.open(modules.map(({ port }) => port));
      browsers.push(browser);
      const { page, adapters } = browser;
      return { page, adapters, modules, restart: (whileClosed) => browser.restart(whileClosed) };
    });
    for (const browser of browsers)
      await (isFrugal && info.status === "passed" ? shelves.serial.putBack(browser) : browser.close());
    for (const module of served) await module.close();
  },
});

export const button = (scope, name) => scope.getByRole("button", { name, exact: typeof name === "string" });
export const card = (page, name) => page.getByRole("region", { name, exact: true });
export const topBar = (page) => page.getByRole("banner");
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
  const submit = field
    .locator("xpath=ancestor::form//*[@type='submit'] | self::*[ancestor::form[@id]]/ancestor::main//*[@form]")
    .first();
  await expect(submit.locator(".animate-spin")).toHaveCount(0);
  await field.fill(text);
  await expect(submit).toBeEnabled();
  await field.press("Enter");
}

export async function joinNetwork(page, name, password) {
  const form = card(page, "Join a network");
  await form.getByLabel("Network name").fill(name);
  await form.getByLabel("Password", { exact: true }).fill(password);
  await button(form, "Join").click();
}

/** The bytes of the file that a control saves, with its `name`. */
export async function download(page, control, use = () => control.click()) {
  const [file] = await Promise.all([page.waitForEvent("download"), use(control)]);
  return Object.assign(await readFile(await file.path()), { name: file.suggestedFilename() });
}
