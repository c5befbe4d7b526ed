// Makes the pictures in docs/images/ from the simulator: `npm run screenshots`.
import { LABEL } from "../../test-support/labels.ts";
import { button, card, connectSimulator, expect, frames, switchFault, test } from "../support/console.ts";
import { addToken, enterToken, startLedger, startRehearsal } from "../support/line.ts";
import { loadExampleFiles, openView, setUpExample, setUpVersion2, tileWord } from "../support/station.ts";

async function save(page, name, part = page) {
  await page.mouse.move(0, 0);
  await part.screenshot({ path: `docs/images/${name}.png`, animations: "disabled" });
}

test("console", async ({ page }) => {
  await connectSimulator(page, "Wi-Fi");
  await button(page, "Scan").click();
  await button(page, "Join Workshop on channel 6").click();
  await page.keyboard.type("gecko-demo\n");
  await expect(card(page, "Connection")).toContainText("dBm");
  await frames(page).filter({ hasText: "tcpip_configuration" }).last().click();
  await save(page, "console");
});

test("health", async ({ page }) => {
  await connectSimulator(page);
  await switchFault(page, "dns-failure", "Health check");
  await page.getByLabel("Network to join").fill("Guest");
  await page.getByLabel("Target").fill("echo.example:7");
  await button(page, "Check with these tests").click();
  await expect(page.getByRole("alert")).toContainText("could not be looked up");
  await page.getByRole("heading", { level: 1 }).scrollIntoViewIfNeeded();
  await save(page, "health");
});

test("station", async ({ page }) => {
  await button(page, "Factory station").click();
  await button(page, "Try the example").click();
  await expect(tileWord(page, "Simulated 1")).toHaveText("PASS");
  await button(card(page, "Simulated 1"), "Weak signal").click();
  await expect(tileWord(page, "Simulated 1")).toHaveText("FAIL");
  await save(page, "station");
});

test("sockets", async ({ overSerial }) => {
  const { page, modules } = await overSerial({}, {});
  for (const { simulator } of modules) simulator.command = () => {};
  await setUpExample(page);
  await openView(page, "Run");
  await button(page, "Teach the sockets").click();
  await expect(page.getByText("Plug a unit into socket 1.")).toBeVisible();
  delete modules[0].simulator.command;
  await expect(page.getByText("Plug a unit into socket 2.")).toBeVisible();
  await save(page, "sockets", card(page, "Teach the sockets"));
});

test("tiles", async ({ page }) => {
  await setUpVersion2(page, {
    tests: [{ test: "question", ask: "Is the LED green?" }],
    label: { ...LABEL, scanBack: true },
  });
  await openView(page, "Run");
  await page.getByLabel("Operator").fill("Ada");
  await page.getByLabel("Units", { exact: true }).selectOption("simulated");
  await page.getByLabel("Labels go to").selectOption("zpl");
  await button(page, "Start").click();
  for (const port of ["Simulated 1", "Simulated 4"]) {
    await button(card(page, port), "Yes").click();
    await expect(card(page, port)).toContainText("Put the new label");
  }
  await page.keyboard.type(`${await card(page, "Simulated 4").getByText(/^SN/).textContent()}\n`);
  await expect(tileWord(page, "Simulated 4")).toHaveText("PASS");
  await save(page, "tiles", card(page, "Simulated 1").locator(".."));
});

test("line", async ({ page, browser }) => {
  const [ledger, other] = [await startLedger(), await browser.newPage()];
  await enterToken(page, ledger.url, ledger.adminToken);
  await enterToken(other, ledger.url, await addToken(page, "Station 2"));
  await enterToken(page, ledger.url, await addToken(page, "Station 1"));
  await loadExampleFiles(page);
  await openView(page, "Line");
  await button(page, "Publish the setup").click();
  await button(page.getByRole("dialog"), "Publish").click();
  for (const station of [other, page]) {
    await openView(station, "Run");
    await station.getByLabel("Product", { exact: true }).selectOption("Example sensor");
  }
  await startRehearsal(other, 0);
  await expect(tileWord(other, "Simulated 4")).toHaveText("PASS");
  await button(card(other, "Simulated 4"), "Weak signal").click();
  await expect(tileWord(other, "Simulated 4")).toHaveText("FAIL");
  await startRehearsal(page, 0);
  await expect(page.getByText("PASS", { exact: true })).toHaveCount(3);
  await openView(page, "Line");
  await expect(card(page, "Commonest failures")).toContainText("Station 2");
  await save(page, "line");
  await other.close();
  await ledger.close();
});
