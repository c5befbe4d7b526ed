import { macOf } from "../../test-support/station.ts";
import { button, expect, test, topBar } from "../support/console.ts";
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
