import { zipSync } from "fflate";
import { IDENTITY } from "../../test-support/private-keys.ts";
import { exampleRow, exampleText, heldBy, macOf, wantedFor } from "../../test-support/station.ts";
import { button, card, connectSimulator, download, enter, expect, SLOW, test } from "../support/console.ts";
import { asFile, openView, rowsOf, setUpExample, startOnPorts, tileWord } from "../support/station.ts";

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
  const stalled = new Set();
  for (const [at, unit] of units.entries()) {
    const command = unit.command.bind(unit);
    unit.command = (port, message) => (message.name === stalls[at] ? stalled.add(unit) : command(port, message));
  }
  await setUpExample(page);
  await startOnPorts(page);
  await expect.poll(() => stalled.size, SLOW).toBe(4);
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
