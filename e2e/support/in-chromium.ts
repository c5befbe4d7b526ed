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

/** The bytes of the file that a control saves, with its `name`. */
export async function download(page, control, use = () => control.click()) {
  const [file] = await Promise.all([page.waitForEvent("download"), use(control)]);
  return Object.assign(await readFile(await file.path()), { name: file.suggestedFilename() });
}

/**
 * Runs `work` while a time limit of the page's simulator cannot run out: after half of the limit, the worker's clock
 * goes at a tenth of its pace, and the page's clock stands still. So the test need not be as quick as the module wants its user to be.
 */
export async function withLimitHeld(page, limitMs, work) {
  const [worker] = page.workers();
  await worker.evaluate((limitMs) => {
    const now = performance.now.bind(performance);
    const slowFrom = now() + limitMs / 2;
    const behind = () => 0.9 * Math.max(0, now() - slowFrom);
    let readings = 0;
    performance.now = () => {
      readings++;
      return now() - behind();
    };
    self.releaseLimit = () => {
      const lost = behind();
      performance.now = () => now() - lost;
      return readings;
    };
  }, limitMs);
  await page.evaluate(() => {
    const stopped = performance.now();
    performance.now = () => stopped;
  });
  await work();
  await page.evaluate(() => delete performance.now);
  expect(await worker.evaluate(() => self.releaseLimit()), "readings of the held clock").toBeGreaterThan(0);
}
