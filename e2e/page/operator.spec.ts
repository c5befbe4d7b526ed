import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { barcodesIn, HAS_ZBAR, LABEL, pictureOfZpl } from "../../test-support/labels.ts";
import { holdsKey, IDENTITY, storedKeyOf } from "../../test-support/private-keys.ts";
import { heldBy, macOf } from "../../test-support/station.ts";
import { expectAccessible } from "../support/axe.ts";
import { button, card, chooseFiles, download, enter, expect, SLOW, test } from "../support/console.ts";
import { asFile, openView, rowsOf, setUpProfile, setUpVersion2, startOnPorts, tileWord } from "../support/station.ts";

const HAS_POPPLER = !spawnSync("pdftoppm", ["-v"]).error;
const MISSING = "The station needs these before it can start";
const [_GREEN, _RED] = ["rgb(11, 122, 62)", "rgb(196, 22, 28)"];

test("keeps a locked setup through a reload, and asks for just its secrets", async ({ page }) => {
  const keys = [
    { key: "client_pw", value: `\${psk}` },
    { key: 0x8001, text: `\${secret:CODE}` },
  ];
  const roster = `serial,mac,psk\nA1,${macOf(1)},psk-secret`;
  await setUpProfile(page, { keys, tests: [{ test: "network", ssid: "Workshop", minRssi: -65 }] }, roster);
  await enter(page, "CODE", "code-secret");
  await expect(card(page, "Profile")).toContainText("Ready for 1 unit");
  await openView(page, "Run");
  await page.getByLabel("Units", { exact: true }).selectOption("simulated");
  await openView(page, "Setup");
  const other = await page.context().newPage();
  await other.goto(page.url());
  await expect(other.getByLabel("Profile text")).toHaveValue(/-65/);
  await enter(page, "PIN", "pin-secret");
  await expect(card(page, "Lock")).toContainText("The setup is locked.");
  await expect(other.getByLabel("Profile text")).not.toBeEditable();
  await other.close();

  await page.reload();
  await expect(page.getByLabel("Profile text")).toHaveValue(/-65/);
  await expect(page.getByLabel("Profile text")).not.toBeEditable();
  await openView(page, "Run");
  await expect(page.getByLabel("Units", { exact: true })).toBeDisabled();
  await expect(card(page, MISSING)).toContainText("Choose units.csv again, for its secret columns: psk.");
  await expectAccessible(page, "missing secrets");
  await enter(page, "CODE", "code-secret");
  await chooseFiles(page, "Choose or drop a roster", asFile("units.csv", roster.replace("A1", "B1")));
  await expect(card(page, MISSING)).toContainText("is not the roster that this station was set up with");
  await chooseFiles(page, "Choose or drop a roster", asFile("units.csv", roster));
  await page.getByLabel("Operator").fill("Ada");
  await button(page, "Start").click();
  await expect(page.getByRole("status").filter({ hasText: /^PASS$/ })).toHaveCount(1, SLOW);
  await button(page, "Stop").click();
  await expect(button(page, "Start")).toBeVisible();
  expect(JSON.stringify(await page.context().storageState({ indexedDB: true }))).not.toContain("-secret");

  await openView(page, "Setup");
  const dataTransfer = await page.evaluateHandle(() => {
    const dropped = new DataTransfer();
    dropped.items.add(new File(["serial\nZ1"], "other.csv"));
    return dropped;
  });
  await page.getByRole("heading", { level: 1 }).dispatchEvent("drop", { dataTransfer });
  await expect(page.getByRole("alert")).toContainText("other.csv was not opened.");
  await enter(page, "PIN", "0000");
  await expect(card(page, "Lock")).toContainText("That is not the PIN.");
  await enter(page, "PIN", "pin-secret");
  await expect(page.getByLabel("Profile text")).toBeEditable();
  await expect(card(page, "Roster")).toContainText("units.csv");
});

test("gives a unit an identity and a label that a reader decodes, and stores no private key", async ({
  overSerial,
}) => {
  test.skip(!HAS_ZBAR || !HAS_POPPLER, "It needs zbarimg and pdftoppm.");
  const { page, modules } = await overSerial({ mac: macOf(1, "00:0b:57") });
  const [{ simulator }] = modules;
  await setUpVersion2(page, { identity: IDENTITY, label: { ...LABEL, scanBack: true } });
  const [pem, key] = ["pem", "key"].map((end) => asFile(`ca.${end}`, readFileSync(`fixtures/identity/ec-ca.${end}`)));
  await chooseFiles(page, "Choose or drop the image", [pem, key]);
  await enter(page, "CA", "test-ca");
  await expect(card(page, "Profile")).toContainText("Ready for 8 units");
  // The dialog cannot open here, so the test prints in its place.
  await page.evaluate(() => {
    window.print = () => Object.assign(window, { isPrinting: true });
  });
  await startOnPorts(page);
  await page.waitForFunction(() => window.isPrinting, undefined, SLOW);
  const pdf = await page.pdf({ preferCSSPageSize: true });
  const paper = String(spawnSync("pdfinfo", ["-"], { input: pdf }).stdout);
  const [, pages, width, height] = /Pages: +(\d+).*Page size: +([\d.]+) x ([\d.]+)/s.exec(paper);
  expect([pages, ...[width, height].map((points) => Math.round((points * 25.4) / 72))]).toEqual(["1", 60, 30]);
  const { serial, mac } = heldBy(simulator);
  const printed = barcodesIn(spawnSync("pdftoppm", ["-png", "-r", "203"], { input: pdf }).stdout);
  expect(printed).toEqual({ code128: serial, qr: `${serial};${mac};Kitchen` });

  await expect(card(page, "Port 1")).toContainText("Put the new label on this unit");
  await page.keyboard.type("SN0002\n");
  await expect(page.getByText("is on no label that waits for its scan")).toBeVisible();
  await expect(tileWord(page, "Port 1")).toHaveText("LABEL");
  await page.keyboard.type(`${printed.qr}\n`);
  await expect(tileWord(page, "Port 1")).toHaveText("PASS");
  await button(page, "Stop").click();

  await page.getByLabel("Labels go to").selectOption("zpl");
  await button(page, "Reprint a label").click();
  await page.getByLabel("Serial", { exact: true }).fill(serial);
  await page.getByLabel("Reason").fill("Torn");
  expect(barcodesIn(await pictureOfZpl(String(await download(page, button(page, "Print")))))).toEqual(printed);
  await enter(page, "Scan the new label", serial);
  await expect(page.getByText("The reprint is recorded.")).toBeVisible();

  await page.keyboard.press("Escape");
  await openView(page, "Unfinished");
  await enter(page, "Any other unit, by serial", serial);
  await expect(rowsOf(page, `Certificates of ${serial}`)).toHaveCount(1);
  await expectAccessible(page, "a unit's certificates");
  await openView(page, "Run");

  const stored = Buffer.from(JSON.stringify(await page.context().storageState({ indexedDB: true })));
  const holdsPartOf = ({ buffer }) => holdsKey(stored, buffer.subarray(64, 192));
  expect([stored.includes("Torn"), holdsPartOf(pem)]).toEqual([true, true]);
  expect([holdsKey(stored, storedKeyOf(simulator)), holdsPartOf(key)]).toEqual([false, false]);
  await page.reload();
  await expect(card(page, MISSING).getByLabel("CA", { exact: true })).toBeVisible();
  await enter(page, "CA", "test-ca");
  await expect(card(page, MISSING)).toContainText("Choose these files: ca.key.");
  await chooseFiles(page, "Choose or drop the key files", key);
  await expect(button(page, "Start")).toBeEnabled();
});
