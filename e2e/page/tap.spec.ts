import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { compile, exported, HAS_COMPILERS } from "../../test-support/c-host.ts";
import { pseudoTerminal } from "../../test-support/pseudo-terminal.ts";
import { servedSimulator } from "../../test-support/served-simulator.ts";
import { tappedWire, tapSimulator } from "../../test-support/tapped-wires.ts";
import { button, card, expect, frames, openPanel, test, topBar } from "../support/console.ts";

test("taps a host in C and its module through two real ports, and writes no byte", async ({ overSerial }) => {
  test.skip(!HAS_COMPILERS, "It needs gcc.");
  const product = await servedSimulator();
  const { host, module } = await tapSimulator(product.simulator);
  const { page } = await overSerial(host, module);
  await button(page, "Listen to a product").click();
  for (const number of [1, 2]) await page.getByRole("dialog").getByLabel(`#${number}`).check();
  await button(page, "Listen").click();
  await expect(page.getByText("Waiting for BGAPI")).toBeVisible();

  const terminal = await pseudoTerminal(product.port);
  await promisify(execFile)(compile((await exported("join", "c")).source), [terminal.path]);
  await expect(topBar(page)).toContainText(/Only listening.*Workshop.*192\.168/);
  await openPanel(page, "Wi-Fi");
  await expect(button(page, "Leave")).toBeDisabled();
  await openPanel(page, "Health check");
  await button(page, "Check").click();
  await expect(card(page, "Findings")).toContainText("No fault was found");
  await expect(card(page, "Findings")).not.toContainText("The host");
  await page.getByLabel("Search the traffic").fill("sme_connect_ssid");
  await expect(frames(page)).toContainText([/→.*Workshop/, /←.* ms/]);
  await button(page, "Disconnect").click();
  await terminal.close();
  product.close();
  expect(host.written + module.written).toBe(0);
});

test("offers a terminal on a port whose firmware prints text, and types there", async ({ overSerial }) => {
  const device = await tappedWire();
  const { page } = await overSerial(device);
  const screen = page.locator(".xterm-rows");
  await button(page, /^Silicon Labs/).click();
  await button(page, "Open a terminal").click({ timeout: 30_000 });
  const typed = [];
  await expect(screen).toBeVisible();
  for (const socket of device.listeners) socket.on("data", (bytes) => typed.push(...bytes));
  await expect(async () => {
    device.carry("\x1b[31msensor>\x1b[0m \x1b[6n");
    await expect(screen).toContainText("sensor>", { timeout: 500 });
  }).toPass();
  // The content security policy has let the terminal's styles through.
  await expect(screen.getByText("sensor>").first()).not.toHaveCSS(
    "color",
    await screen.evaluate((rows) => getComputedStyle(rows).color),
  );
  await page.keyboard.type("hi\n");
  await page.getByLabel("Show as").selectOption("Hex");
  await expect(screen).toContainText("73 65 6e 73 6f 72");
  await page.getByLabel("Bytes to send").fill("00 ff");
  await button(page, "Send").click();
  await expect.poll(() => typed).toEqual([0x68, 0x69, 13, 10, 0, 255]);
});
