import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { heldBy, macOf } from "../../test-support/station.ts";
import { expectAccessible } from "../support/axe.ts";
import { button, card, chooseFiles, download, expect, SLOW, test } from "../support/console.ts";
import { asFile, openView, rowsOf, startOnPorts, tileWord } from "../support/station.ts";

const PROFILE = `version: 1\nname: Sensor\nmac: roster\nkeys:\n  - key: 0x8000\n    text: \${serial}\n`;
const ROSTER = ["serial,mac", ...[1, 2, 3, 4].map((at) => `SN${at},${macOf(at)}`)].join("\n");
const RESTORE = "Restore from a saved ledger";

const released = (name) => readFileSync(`fixtures/station/indexeddb-v1/${name}`, "utf8");
const lossAlert = (page) => page.getByRole("alert").filter({ hasText: /has been lost|wiped it/ });
const partsIn = (file) =>
  String(file)
    .trim()
    .split("\n")
    .map((text) => JSON.parse(text))
    .filter((part) => part.claim ?? part.record ?? part.rows);

/** The fixtures are what Playwright read from IndexedDB after runs of release 0.1.0. */
async function openReleased(page, url, name) {
  const origins = [{ origin: new URL(url).origin, localStorage: [], indexedDB: JSON.parse(released(name)) }];
  await page.context().setStorageState({ cookies: [], origins });
  await page.goto(`${url}#/station/records`);
}

async function setUp(page) {
  await openView(page, "Setup");
  await chooseFiles(page, "Choose or drop a profile", asFile("profile.yaml", PROFILE));
  await chooseFiles(page, "Choose or drop a roster", asFile("units.csv", ROSTER));
  await expect(card(page, "Profile")).toContainText("Ready for");
}

async function stop(page) {
  await button(page, "Stop").click();
  await expect(button(page, "Start")).toBeVisible();
}

function putOnNewUnit({ simulator }, number) {
  simulator.flash.keys = new Map([[1, Uint8Array.of(0, 0x0b, 0x57, 0, 1, number)]]);
  simulator.reset();
}

/** Zeroes the start of every file of the closed profile's IndexedDB. */
function damage(profile) {
  const folder = join(profile, "Default/IndexedDB");
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  expect(files.length).toBeGreaterThan(0);
  for (const { parentPath, name } of files) {
    const bytes = readFileSync(join(parentPath, name));
    writeFileSync(join(parentPath, name), bytes.fill(0, 0, Math.min(bytes.length, 512)));
  }
}

/** No test can work the browser's own picker, so the folder is one of the site's private file system. */
async function pickPrivateFolder(page, label) {
  await page.evaluate(() => {
    window.showDirectoryPicker = () => navigator.storage.getDirectory();
  });
  await button(page, label).click();
}

async function filesOfCopy(page) {
  const files = await page.evaluate(async () => {
    const found = [];
    for await (const folder of (await navigator.storage.getDirectory()).values())
      for await (const file of folder.values()) found.push([file.name, await (await file.getFile()).text()]);
    return found;
  });
  return files.map(([name, text]) => asFile(name, text));
}

test("gives no serial twice after Chromium has wiped the ledger, and goes on from its running copy", async ({
  overSerial,
  site,
}) => {
  test.slow();
  let { page, modules, restart } = await overSerial({ mac: macOf(1, "00:0b:57") });
  const [module] = modules;
  await page.goto(`${site}#/station`);
  await setUp(page);
  await openView(page, "Run");
  await page.getByLabel("Operator").fill("Ada");
  await expect(button(page, "Start")).toBeDisabled();
  await pickPrivateFolder(page, "Keep a running copy");
  await expect(button(page, "Keep a running copy")).toHaveCount(0);
  await startOnPorts(page);
  await expect(tileWord(page, "Port 1")).toHaveText("PASS", SLOW);
  const older = await filesOfCopy(page);
  putOnNewUnit(module, 2);
  await expect(card(page, "Port 1")).toContainText(/PASS.*SN2/, SLOW);
  await stop(page);
  const copy = await filesOfCopy(page);
  await openView(page, "Records");
  const before = partsIn(await download(page, button(page, "Save the whole ledger")));

  page = await restart(damage);
  putOnNewUnit(module, 3);
  await page.goto(`${site}#/station`);
  await expect(lossAlert(page)).toContainText(/it had: 2\..*now: 0\..*SN2/);
  await setUp(page);
  await openView(page, "Run");
  await page.getByLabel("Operator").fill("Ada");
  await expect(button(page, "Start")).toBeDisabled();
  await expectAccessible(page, "lost ledger");
  await chooseFiles(page, RESTORE, older);
  await expect(lossAlert(page)).toContainText(/it had: 2\..*now: 1\./);
  await page.reload();
  await expect(lossAlert(page)).toBeVisible();
  await chooseFiles(page, RESTORE, copy);
  await expect(page.getByText("Restored. Units: 2. Records: 2. The newest is of SN2")).toBeVisible();
  await expect(lossAlert(page)).toHaveCount(0);
  await openView(page, "Records");
  expect(partsIn(await download(page, button(page, "Save the whole ledger")))).toEqual(before);
  await startOnPorts(page);
  await expect(tileWord(page, "Port 1")).toHaveText("PASS", SLOW);
  expect(heldBy(module.simulator)).toMatchObject({ serial: "SN3", mac: macOf(3) });
  await stop(page);

  // Wiped under an open page, which has shown no alert yet.
  const session = await page.context().newCDPSession(page);
  await session.send("Storage.clearDataForOrigin", { origin: new URL(site).origin, storageTypes: "indexeddb" });
  putOnNewUnit(module, 4);
  await startOnPorts(page);
  await expect(page.getByText("Restore the ledger, or accept the loss")).toBeVisible();
  expect(heldBy(module.simulator).serial).toBeUndefined();
  await button(page, "Accept the loss").click();
  await button(page.getByRole("dialog"), "Accept the loss").click();
  await expect(button(page, "Accept the loss")).toHaveCount(0);
  await startOnPorts(page);
  await expect(card(page, "Port 1")).toContainText(/PASS.*SN1/, SLOW);
});

test("tells of a wiped ledger that only release 0.1.0 had opened", async ({ overSerial, site }) => {
  const { page: first, restart } = await overSerial();
  await first.context().setStorageState({
    cookies: [],
    origins: [{ origin: new URL(site).origin, localStorage: [], indexedDB: JSON.parse(released("own.json")) }],
  });
  const page = await restart(damage);
  await page.goto(`${site}#/station`);
  await expect(lossAlert(page)).toContainText("wiped it");
  await page.reload();
  await chooseFiles(page, RESTORE, "fixtures/station/indexeddb-v1/own-saved.jsonl");
  await expect(page.getByText("Restored. Units: 2. Records: 2.")).toBeVisible();
  await expect(lossAlert(page)).toHaveCount(0);
});

test("opens the ledger and the setup of release 0.1.0 whole", async ({ page, site }) => {
  await openReleased(page, site, "own.json");
  await expect(rowsOf(page, "Records")).toHaveCount(2);
  const saved = await download(page, button(page, "Save the whole ledger"));
  expect(partsIn(saved)).toMatchObject(partsIn(released("own-saved.jsonl")));
  await openView(page, "Setup");
  await expect(card(page, "Profile")).toContainText("Ready for 8 units");
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("opens release 0.1.0's copy of a shared ledger with its reserve and its queue", async ({ page, site }) => {
  await page.route("**/api/v1/**", (route) => route.abort());
  await openReleased(page, site, "shared.json");
  await expect(rowsOf(page, "Records")).toHaveCount(5);
  await openView(page, "Run");
  await expect(page.getByText("Offline. Reserved serials: 1. Records waiting to be sent: 1.")).toBeVisible();
  await button(page, "Start").click();
  await button(page.getByRole("dialog"), "Start").click();
  await expect(page.getByText("Offline. Reserved serials: 0.")).toBeVisible(SLOW);
  await expect(page.getByRole("status").filter({ hasText: "PASS" })).toHaveCount(1, SLOW);
  await expect(page.getByRole("main")).toContainText("SN6");
});
