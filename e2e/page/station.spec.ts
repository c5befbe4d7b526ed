import { zipSync } from "fflate";
import { IDENTITY } from "../../test-support/private-keys.ts";
import { exampleRow, exampleText, heldBy, macOf, wantedFor } from "../../test-support/station.ts";
import { expectAccessible } from "../support/axe.ts";
import { button, card, chooseFiles, connectSimulator, download, enter, expect, test } from "../support/console.ts";
import { hangWorker } from "../support/hang.ts";
import { asFile, openView, rowsOf, setUpExample, startOnPorts, tileWord } from "../support/station.ts";

const SLOW = { timeout: 45_000 };

test("provisions four identical adapters over Web Serial, is reloaded in mid-run, and finishes the batch", async ({
  overSerial,
}) => {
  const { page, modules } = await overSerial(...[1, 2, 3, 4].map((at) => ({ mac: macOf(at, "00:0b:57") })));
  const units = modules.map(({ simulator }) => simulator);
  for (const unit of units.slice(2)) {
    unit.flash.keys.delete(1);
    unit.reset();
  }
  // Each unit falls silent at a point of its own: in its image, its keys, its certificates and its tests.
  const stalls = ["dfu_flash_upload_finish", "x509_reset_store", "x509_add_certificate_data", "sme_connect_ssid"];
  const stalled = units.map((unit, at) => {
    return new Promise((resolve) => {
      const command = unit.command.bind(unit);
      unit.command = (port, message) => (message.name === stalls[at] ? resolve(unit) : command(port, message));
    });
  });
  await setUpExample(page);
  await startOnPorts(page);
  await Promise.all(stalled);
  page.on("dialog", (dialog) => dialog.accept());
  await page.reload();
  for (const unit of units) delete unit.command;

  await openView(page, "Records");
  await expect(rowsOf(page, "Records").filter({ hasText: "aborted" })).not.toHaveCount(0);
  await startOnPorts(page);
  const ports = [1, 2, 3, 4].map((at) => `Port ${at}`);
  for (const port of ports) await expect(tileWord(page, port)).toHaveText("PASS", SLOW);
  const shipped = units.map(heldBy);

  // The second half of the batch arrives on ports that stay open.
  for (const [at, unit] of units.entries()) {
    Object.assign(unit.flash, {
      keys: new Map([[1, Uint8Array.of(0, 0x0b, 0x57, 0, 1, at)]]),
      certificates: [],
      image: undefined,
    });
    unit.flash.version.build = 100;
    unit.reset();
  }
  await expect(page.getByText("The batch is complete.")).toBeVisible(SLOW);
  shipped.push(...units.map(heldBy));
  const serials = [1, 2, 3, 4, 5, 6, 7, 8].map((at) => `SN000${at}`);
  expect(shipped.sort((a, b) => a.serial.localeCompare(b.serial))).toMatchObject(
    serials.map((serial) => wantedFor(exampleRow(serial))),
  );
  await openView(page, "Records");
  const records = JSON.parse(await download(page, button(page, "JSON")));
  expect(records.filter(({ outcome }) => outcome === "pass")).toHaveLength(8);
  expect(records.length).toBeGreaterThanOrEqual(12);
});

test("runs the example in two tabs on one ledger, shows a failure, and settles its claim", async ({ page, site }) => {
  await button(page, "Factory station").click();
  await button(page, "Try the example").click();
  await expect(tileWord(page, "Simulated 1")).toHaveText("BUSY");
  await expect(page.getByRole("main")).toContainText("SN0001");
  const second = await page.context().newPage();
  await second.goto(`${site}#/station`);
  await second.getByLabel("Start a unit").selectOption("scan");
  await button(second, "Start").click();
  await expect(second.getByRole("status").filter({ hasText: "SCAN" })).toHaveCount(1);
  await second.getByRole("heading", { level: 1 }).click();
  await second.keyboard.type("SN0001\n");
  await expect(second.getByText("SN0001 belongs to another unit.")).toBeVisible();
  await expect(tileWord(second, "Simulated 1")).toHaveText("SCAN");
  await second.keyboard.type("SN0005\n");

  await expect(tileWord(page, "Simulated 1")).toHaveText("PASS", SLOW);
  await expect(second.getByRole("status").filter({ hasText: "PASS" })).toHaveCount(1, SLOW);
  await button(card(page, "Simulated 1"), "Weak signal").click();
  await expect(tileWord(page, "Simulated 1")).toHaveText("FAIL", SLOW);
  await expect(card(page, "Simulated 1")).toContainText(/SN0006.*signal is -\d+ dBm, and must be at least -65/);
  await expect(page.getByLabel("Figures")).toContainText("Final yield, 24 h80 %");
  await button(page, "Stop").click();
  await expect(tileWord(page, "Simulated 2")).toHaveText("STOPPED");

  await openView(page, "Records");
  await expect(card(page, "Commonest failures")).toContainText("5 of 7 attempts passed");
  await page.getByLabel("Serial, MAC").fill("sn0006");
  await page.keyboard.press("Enter");
  await expect(rowsOf(page, "Records")).toHaveCount(1);
  expect(String(await download(page, button(page, "CSV")))).toMatch(
    /^\ufeffstarted,outcome.*\r\n.*,fail,SN0006,.*\r\n$/,
  );
  await button(page, "Details").click();
  expect((await download(page, button(page, "Save the capture"))).readUInt32LE()).toBe(0x0a0d0d0a);
  await button(page, "Close").click();
  await openView(page, "Unfinished");
  const failedUnit = rowsOf(page, "Failed units").filter({ hasText: "SN0006" });
  await expect(failedUnit).toBeVisible();
  await expect(page.getByText("No unit is unfinished.")).toBeVisible();
  await button(failedUnit, "Release").click();
  await button(page.getByRole("dialog"), "Release").click();
  await expect(page.getByRole("dialog")).toBeHidden();
  await expect(failedUnit).toBeHidden();
  await page.getByRole("link", { name: "Console" }).last().click();
  await expect(button(page, "Try the simulator")).toBeVisible();
});

test("writes a profile from a good unit, names what is wrong, and stores no secret", async ({ page, site }) => {
  await connectSimulator(page);
  await page.goto(`${site}#/station/setup`);
  const [profile, text] = [card(page, "Profile"), page.getByLabel("Profile text")];
  await page.getByLabel("Start from a good unit").selectOption("The console's module");
  await expect(text).toHaveValue(/name: Like 00:0b:57:1a:2b:3c/);
  await text.fill(`version: 1\nname: Mine\nkeys:\n  - key: ap_pw\n    value: typed-secret\n`);
  await expect(profile.getByRole("alert")).toContainText("line 5, keys[0].value: A password is not kept in a profile");
  await text.fill((await text.inputValue()).replace("typed-secret", () => `\${psk}`));
  for (const [step, added] of [
    ["Test: join", /test: join/],
    ["Shared certificate", /ca.pem/],
  ]) {
    await page.getByLabel("Add a step").selectOption(step);
    await expect(text).toHaveValue(added);
  }

  await page.getByLabel("Choose or drop a roster").setInputFiles(asFile("bad.csv", "serial\n7\n7"));
  await expect(card(page, "Roster").getByRole("alert")).toContainText("line 3, serial");
  await page.getByLabel("Or paste a table").evaluate((input) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", "Serial\tPSK\n001\trow-secret\n002\trow-secret");
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  });
  await expect(rowsOf(page, "First rows").first()).toHaveText("001********");
  await page.getByLabel("WIFI_PASSWORD").fill("asked-secret");
  await page.keyboard.press("Enter");
  await expect(profile.getByRole("alert")).toContainText("Add ca.pem");
  await page
    .getByLabel("Choose or drop the image")
    .setInputFiles(asFile("files.zip", zipSync({ "certs/ca.pem": Buffer.from(exampleText("ca.pem")) })));
  await expect(profile).toContainText("Ready for 2 units");

  await openView(page, "Run");
  await page.getByLabel("Units", { exact: true }).selectOption("simulated");
  await button(page, "Dry run").click();
  await expect(card(page, "Simulated 2 would become 002")).toContainText("ap_pwnone********");
  await expect(card(page, "Simulated 3")).toContainText("no free serial");
  const stored = JSON.stringify(await page.context().storageState({ indexedDB: true }));
  expect(stored).toContain("name: Mine");
  expect(stored).not.toMatch(/(typed|row|asked)-secret/);
});

test("shows a pass's warning on its tile and in its record, and takes the tile down when the worker hangs", async ({
  page,
  site,
}) => {
  await page.goto(`${site}#/station/setup`);
  const profile = "version: 1\nname: Keyed\ncertificates: [{ file: ec.pem, store: ram, privateKey: ec.key }]";
  await chooseFiles(page, "Choose or drop a profile", asFile("profile.yaml", profile));
  await chooseFiles(page, "Choose or drop a roster", asFile("units.csv", "serial\nA1\nA2\nA3\nA4"));
  await chooseFiles(
    page,
    "Choose or drop the image",
    ["pem", "key"].map((end) => `fixtures/certificates/ec.${end}`),
  );
  await openView(page, "Run");
  await page.getByLabel("Operator").fill("Ada");
  await page.getByLabel("Units", { exact: true }).selectOption("simulated");
  await button(page, "Start").click();
  await expect(page.getByRole("status").filter({ hasText: "PASS" })).toHaveCount(4, SLOW);
  await expect(card(page, "Simulated 1").getByLabel("Warnings")).toContainText("reset");
  await expectAccessible(page, "tiles with warnings");

  await hangWorker(page);
  await expect(page.getByRole("alert")).toContainText("The station's worker does not answer", SLOW);
  await expect(page.getByRole("status").filter({ hasText: "PASS" })).toHaveCount(0);
  await button(page, "Restart the worker").click();
  await button(page.getByRole("dialog"), "Restart").click();
  await expect(button(page, "Start")).toBeVisible();
  await expect(page.getByRole("alert")).toHaveCount(0);

  await openView(page, "Records");
  await expect(rowsOf(page, "Records").filter({ hasText: "warning" })).toHaveCount(4);
  expect(String(await download(page, button(page, "CSV")))).toMatch(/,warnings,.*\r\n.*reset/);
  await button(page, "Details").first().click();
  await expect(page.getByRole("dialog").getByLabel("Warnings")).toContainText("reset");
});

test("a unit gets its identity in the page, and a question is answered on its tile", async ({ page }) => {
  const identity = { ...IDENTITY, ca: "ec-ca.pem", caKey: "ec-ca.key", days: 9 };
  const tests = [{ test: "question", ask: "Is the LED green?" }];
  const profile = JSON.stringify({ version: 2, name: "Q", product: "P", ledger: "L-3f9a12bc", identity, tests });
  await button(page, "Factory station").click();
  await openView(page, "Setup");
  await page.getByLabel("Choose or drop a profile").setInputFiles(asFile("q.json", profile));
  await page.getByLabel("Choose or drop a roster").setInputFiles(asFile("q.csv", "serial\nQ1\nQ2\nQ3\nQ4"));
  await page
    .getByLabel("Choose or drop the image")
    .setInputFiles(["fixtures/identity/ec-ca.pem", "fixtures/identity/ec-ca.key"]);
  await enter(page, "CA", "test-ca");
  await expect(card(page, "Profile")).toContainText("Ready for 4 units");
  await openView(page, "Run");
  await page.getByLabel("Units", { exact: true }).selectOption("simulated");
  await page.getByLabel("Operator").fill("Ada");
  await button(page, "Start").click();
  for (const [port, answer, word] of [
    ["Simulated 1", "Yes", "PASS"],
    ["Simulated 2", "No", "FAIL"],
  ]) {
    await expect(card(page, port)).toContainText("Is the LED green?");
    await button(card(page, port), answer).click();
    await expect(tileWord(page, port)).toHaveText(word);
  }
  await openView(page, "Records");
  expect(String(await download(page, button(page, "Certificates"))).match(/^Q\d,.*,MII/gm)).toHaveLength(1);
  await page.reload();
  await openView(page, "Setup");
  await expect(card(page, "Files")).toContainText("ec-ca.pem");
  await expect(card(page, "Files")).not.toContainText("ec-ca.key");
});

test("after a reload, the station asks for the roster's secret column in plain words", async ({ page }) => {
  const profile = `version: 1\nname: S\nkeys:\n  - key: client_pw\n    value: \${psk}\n`;
  await button(page, "Factory station").click();
  await openView(page, "Setup");
  await page.getByLabel("Choose or drop a profile").setInputFiles(asFile("s.yaml", profile));
  const giveRoster = () =>
    page.getByLabel("Choose or drop a roster").setInputFiles(asFile("s.csv", "serial,psk\nS1,secret-one"));
  await giveRoster();
  await expect(card(page, "Profile")).toContainText("Ready for 1 unit.");
  await page.reload();
  await expect(card(page, "Profile")).toContainText(/Choose s.csv again.*psk/);
  await giveRoster();
  await expect(card(page, "Profile")).toContainText("Ready for 1 unit.");
});
