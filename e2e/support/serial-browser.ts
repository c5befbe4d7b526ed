import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "@playwright/test";
import { settleWithin } from "../../src/link/time.ts";
import { HAS_SOCAT, pseudoTerminal } from "../../test-support/pseudo-terminal.ts";
import { INSTALLED_CHROMIUM, launchOptions } from "./chromium.ts";

export const LACKS_REAL_SERIAL = !(
  INSTALLED_CHROMIUM &&
  HAS_SOCAT &&
  spawnSync("umockdev-run", ["--version"]).status === 0
);
export const REAL_SERIAL_NEEDS = "Real Web Serial needs Linux with chromium, socat and umockdev installed.";

/** Chromium lists serial ports through udev, which umockdev points at this made-up sysfs. */
function describeAdapter(root, name, path) {
  const device = join(root, "sys/devices/virtual/tty", name);
  for (const folder of [device, join(root, "sys/bus"), join(root, "sys/class/tty")])
    mkdirSync(folder, { recursive: true });
  const properties = {
    SUBSYSTEM: "tty",
    DEVNAME: path,
    MAJOR: 4,
    MINOR: 64,
    ID_VENDOR_ID: "10c4",
    ID_MODEL_ID: "ea60",
    ID_MODEL_ENC: "WGM110",
    ID_SERIAL_SHORT: "0001",
  };
  writeFileSync(
    join(device, "uevent"),
    Object.entries(properties)
      .map(([key, value]) => `${key}=${value}\n`)
      .join(""),
  );
  symlinkSync("../../../../class/tty", join(device, "subsystem"));
  symlinkSync(`../../devices/virtual/tty/${name}`, join(root, "sys/class/tty", name));
}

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

const START_MS = 20_000;
const CLOSE_MS = 10_000;

/** Under a time limit, so that a browser that hangs as it starts can be replaced by another. */
async function startBrowser(root, profile, url) {
  grantAdapters(join(root, profile), new URL(url).origin);
  const context = await chromium.launchPersistentContext(join(root, profile), {
    ...(await launchOptions()),
    timeout: START_MS,
    serviceWorkers: "block",
    viewport: { width: 1280, height: 860 },
    env: { ...process.env, UMOCKDEV_DIR: root, LD_PRELOAD: "libumockdev-preload.so.0" },
  });
  const [page] = context.pages();
  await page.goto(url, { timeout: START_MS }).catch((error) => {
    context.close().catch(() => {});
    throw error;
  });
  return { context, page };
}

/** Opens the console in a Chromium whose own serial stack sees an identical USB adapter for each loopback port. */
export async function openSerialBrowser(url, ports) {
  const root = mkdtempSync(join(tmpdir(), "wgm-serial-"));
  const adapters = [];
  for (const [index, port] of ports.entries()) {
    const link = join(root, `tty${index}`);
    let terminal = await pseudoTerminal(port, link);
    describeAdapter(root, `ttyWGM${index}`, link);
    adapters.push({
      unplug: () => terminal.close(),
      async plugIn() {
        // The old one removes the link as it ends.
        await terminal.close();
        terminal = await pseudoTerminal(port, link);
      },
    });
  }
  const { context, page } = await startBrowser(root, "profile", url).catch(() => startBrowser(root, "retry", url));
  async function close() {
    // Playwright kills a browser that is still there when its worker ends.
    await settleWithin(CLOSE_MS, context.close());
    await Promise.all(adapters.map((adapter) => adapter.unplug()));
    await settleWithin(CLOSE_MS, rm(root, { recursive: true, force: true, maxRetries: 3 }));
  }
  return { page, adapters, close };
}
