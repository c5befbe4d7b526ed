import { macOf } from "../../test-support/station.ts";
import { button, connectAdapter, expect, frames, test, topBar } from "../support/console.ts";
import { chooseImage } from "../support/firmware.ts";
import { plugRounds } from "../support/plug-rounds.ts";

const SEED = Number(process.env.WGM_SEED ?? 110);
const adapter = (page, number) => button(page, new RegExp(`^Silicon Labs 10c4:ea60 #${number}`));

test("sends an image only to the chosen one of three identical modules, however they come and go", async ({
  overSerial,
}) => {
  test.slow();
  await plugRounds(overSerial, SEED, 1);
});

test("keeps an adapter's number, and its lock against other tabs, while another is plugged in and out", async ({
  overSerial,
  site,
}) => {
  const { page, adapters } = await overSerial({ mac: macOf(1) }, { mac: macOf(2) });
  await adapter(page, 1).click();
  await expect(topBar(page)).toContainText("Connected");
  const held = (await topBar(page).textContent()).includes(macOf(1)) ? 0 : 1;
  const second = await page.context().newPage();
  await second.goto(site);
  await second.evaluate(async () => {
    window.original = await navigator.serial.getPorts();
  });
  const placeOfHeld = () =>
    second.evaluate(async () =>
      (await navigator.serial.getPorts()).findIndex((port) => window.original.includes(port)),
    );
  const places = new Set();
  // Each arrival takes a random place, so this tries for a while to see the held port in both.
  for (let replugs = 0; places.size < 2 && replugs < 12; replugs++) {
    await adapters[1 - held].unplug();
    await expect(button(second, /^Silicon Labs/)).toHaveCount(1);
    await adapters[1 - held].plugIn();
    await expect(button(second, /^Silicon Labs/)).toHaveCount(2);
    const place = await placeOfHeld();
    if (places.has(place)) continue;
    places.add(place);
    // The second tab numbered the adapters in the order in which the first did.
    await adapter(second, 1).click();
    await expect(second.getByRole("alert")).toContainText("another tab");
    await adapter(second, 2).click();
    await expect(topBar(second)).toContainText(macOf(2 - held));
    await button(second, "Disconnect").click();
  }
});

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
