import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { cp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium, expect } from "@playwright/test";
import { settleWithin } from "../../src/link/time.ts";
import { HAS_SOCAT } from "../../test-support/pseudo-terminal.ts";
import { INSTALLED_CHROMIUM, launchOptions } from "./chromium.ts";
import { watchPolicy } from "./content-policy.ts";
import { KeptTab } from "./kept-tab.ts";
import { UsbAdapter } from "./usb-adapter.ts";

export const LACKS_REAL_SERIAL = !(
  INSTALLED_CHROMIUM &&
  HAS_SOCAT &&
  spawnSync("umockdev-run", ["--version"]).status === 0
);
export const REAL_SERIAL_NEEDS = "Real Web Serial needs Linux with chromium, socat and umockdev installed.";

/** Writes the permission that the chooser would have stored. */
function grantAdapters(profile, origin) {
  const setting = {
    "chosen-objects": [{ name: "WGM110", vendor_id: 0x10c4, product_id: 0xea60, serial_number: "0001" }],
  };
  const exceptions = { serial_chooser_data: { [`${origin},*`]: { setting } } };
  mkdirSync(join(profile, "Default"), { recursive: true });
  writeFileSync(
    join(profile, "Default/Preferences"),
    JSON.stringify({ profile: { content_settings: { exceptions } } }),
  );
}

const VIEWPORT = { width: 1280, height: 860 };
const START_MS = 20_000;
const CLOSE_MS = 10_000;

/** Under a time limit, so that a browser that hangs as it starts can be replaced by another. */
async function startBrowser(root, profile, url, isFrugal) {
  grantAdapters(join(root, profile), new URL(url).origin);
  const context = await chromium.launchPersistentContext(join(root, profile), {
    ...(await launchOptions({ isFrugal, needsSerial: true })),
    timeout: START_MS,
    serviceWorkers: "block",
    viewport: VIEWPORT,
    env: { ...process.env, UMOCKDEV_DIR: root, LD_PRELOAD: "libumockdev-preload.so.0" },
  });
  const [page] = watchPolicy(context).pages();
  await page.goto(url, { timeout: START_MS }).catch((error) => {
    context.close().catch(() => {});
    throw error;
  });
  return { context, page, profile };
}

/** A Chromium whose own serial stack sees USB adapters that lead to loopback ports. */
export class SerialBrowser {
  adapters = [];
  #url;
  #isFrugal;
  #root = mkdtempSync(join(tmpdir(), "wgm-serial-"));
  #browser;
  #tab;

  constructor(url, isFrugal) {
    this.#isFrugal = isFrugal;
    this.#url = url;
  }

  get page() {
    return this.#browser.page;
  }

  /** Opens the console, with an identical adapter for each port. */
  async open(ports) {
    this.adapters = ports.map((port, index) => new UsbAdapter(this.#root, index, port));
    for (const adapter of this.adapters) await adapter.plugIn();
    if (!this.#browser) return this.#start("profile", "retry");
    await this.#seesAdapters();
    await this.page.setViewportSize(VIEWPORT);
    await this.page.goto(this.#url);
  }

  /** Gives the new page. `whileClosed` gets the folder of the browser's profile. */
  async restart(whileClosed) {
    const { context, profile } = this.#browser;
    await context.close();
    await whileClosed(join(this.#root, profile));
    // A browser that hangs keeps its folder, so the second try needs a copy.
    const spare = `${profile}-spare`;
    await cp(join(this.#root, profile), join(this.#root, spare), { recursive: true, verbatimSymlinks: true });
    await this.#start(profile, spare);
    return this.page;
  }

  /** Readies it for another `open`, and says whether that was possible. */
  async reset() {
    if (!(await this.#tab.reset())) return false;
    await this.#removeAdapters();
    await this.#seesAdapters();
    return true;
  }

  async close() {
    // Playwright kills a browser that is still there when its worker ends.
    await settleWithin(CLOSE_MS, this.#browser.context.close());
    await this.#removeAdapters();
    await settleWithin(CLOSE_MS, rm(this.#root, { recursive: true, force: true, maxRetries: 3 }));
  }

  async #start(profile, spare) {
    const startOn = (folder) => startBrowser(this.#root, folder, this.#url, this.#isFrugal);
    this.#browser = await startOn(profile).catch(() => startOn(spare));
    this.#tab = new KeptTab(this.page, this.#url);
  }

  async #removeAdapters() {
    await Promise.all(this.adapters.map((adapter) => adapter.remove()));
    this.adapters = [];
  }

  #seesAdapters() {
    const count = () => this.page.evaluate(async () => (await navigator.serial.getPorts()).length);
    return expect.poll(count, { intervals: [20] }).toBe(this.adapters.length);
  }
}

export async function openSerialBrowser(url, ports) {
  const browser = new SerialBrowser(url);
  await browser.open(ports);
  return { page: browser.page, close: () => browser.close() };
}
