import { macOf } from "../../test-support/station.ts";
import { button, card, connectAdapter, expect, openPanel, test, topBar } from "../support/console.ts";
import { chooseImage, startUpdate } from "../support/firmware.ts";

test("runs an access point on one module while it updates the firmware of another", async ({ overSerial }) => {
  const { page, modules } = await overSerial({ mac: macOf(1), paced: true }, { mac: macOf(2), paced: true });
  const tabs = page.getByRole("list", { name: "Modules and captures" });
  const image = Buffer.from("wgm-sim 1.2 build 7\n".padEnd(128 * 1024, "x"));
  await connectAdapter(page, "Firmware");
  const first = (await topBar(page).textContent()).includes(macOf(1)) ? 0 : 1;
  const [updated, serving] = [modules[first].simulator, modules[1 - first].simulator];
  await chooseImage(page, image);
  await startUpdate(page);

  await button(page, "Add another module or a capture").click();
  await expect(button(page, /^Silicon Labs/).first()).toContainText(`is open with ${macOf(first + 1)}`);
  await connectAdapter(page, "Access point", 1);
  await expect(page).toHaveTitle(`Access point · ${macOf(2 - first)} · WGM Console`);
  await page.getByLabel("Network name").fill("Bench");
  await page.getByLabel("Password", { exact: true }).fill("bench-secret");
  await button(page, "Start").click();
  await expect(card(page, "On the air")).toContainText("Bench");
  await expect(tabs.getByRole("listitem").first().getByLabel("It is at work")).toBeVisible();

  await tabs.getByRole("button").first().click();
  await openPanel(page, "Firmware");
  await expect(card(page, "Update")).toContainText("The new firmware has booted", { timeout: 30_000 });
  expect([Buffer.from(updated.flash.image), serving.flash.image]).toEqual([image, undefined]);
  expect([updated, serving].map(({ firmware }) => Boolean(firmware.accessPoint.onAir))).toEqual([false, true]);

  await button(page, "Disconnect").click();
  await expect(tabs).toBeHidden();
  await expect(topBar(page)).toContainText(macOf(2 - first));
  await expect.poll(() => page.workers().length).toBe(1);
});
