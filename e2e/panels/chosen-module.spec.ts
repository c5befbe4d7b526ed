import { macOf } from "../../test-support/station.ts";
import { button, connectAdapter, expect, frames, test, topBar } from "../support/console.ts";
import { chooseImage } from "../support/firmware.ts";

test("withdraws a question about one module when another boots on its adapter", async ({ overSerial }) => {
  const { page, modules } = await overSerial({ mac: macOf(1) });
  const { simulator } = modules[0];
  await connectAdapter(page, "Firmware");
  await chooseImage(page, Buffer.from("wgm-sim 1.2 build 7\n".padEnd(1024, "x")));
  await button(page, "Update the firmware").click();
  await expect(page.getByRole("dialog")).toContainText(macOf(1));
  simulator.flash.keys.set(1, Uint8Array.of(2, 0x57, 0x47, 0, 0, 2));
  simulator.reset();
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect(topBar(page)).toContainText(macOf(2));
  expect(simulator.flash.image).toBeUndefined();
});

test("remembers the choice to connect without a sync", async ({ page }) => {
  await page.getByText("Port settings").click();
  await page.getByLabel("Do not ask the module for its state").check();
  await page.reload();
  await button(page, "Try the simulator").click();
  await expect(topBar(page)).toContainText("00:0b:57:1a:2b:3c");
  await page.getByLabel("Search the traffic").fill("system_");
  await expect(frames(page).first()).toContainText("system_hello");
  await expect(frames(page).filter({ hasText: "system_sync" })).toHaveCount(0);
});
