import { heldBy, macOf } from "../../test-support/station.ts";
import { button, card, expect, SLOW, test } from "../support/console.ts";
import { setUpProfile, startOnPorts, tileWord } from "../support/station.ts";

const [GREEN, RED] = ["#0b7a3e", "#c4161c"];

/** `page/access.spec.ts` checks that Chromium paints these. */
const colourOf = async (page, tile) =>
  /bg-\[(#\w+)\]/.exec(await card(page, tile).locator("> div").first().getAttribute("class"))?.[1];

test("shows red and green only on tiles whose sockets it knows", async ({ overSerial }) => {
  test.slow();
  const { page, modules, adapters } = await overSerial(...[1, 2, 3].map((at) => ({ mac: macOf(at, "00:0b:57") })));
  const units = modules.map(({ simulator }) => simulator);
  // The unit in socket 2 is the bad one.
  const command = units[1].command.bind(units[1]);
  const takeOut = (unit) => Object.assign(unit, { command() {} });
  function putIn(unit) {
    delete unit.command;
    if (unit === units[1])
      unit.command = (port, message) => message.name === "hardware_adc_read" || command(port, message);
  }
  const serials = () =>
    Promise.all([1, 2, 3].map((at) => card(page, `Socket ${at}`).locator("[translate=no]").first().textContent()));
  const colours = (name) => Promise.all([1, 2, 3].map((at) => colourOf(page, `${name} ${at}`)));
  const verdicts = page.getByRole("status").filter({ hasText: /^(PASS|FAIL|TIMEOUT)$/ });
  putIn(units[1]);
  await setUpProfile(page, { tests: [{ test: "adc", input: 0, min: 1 }] });
  await startOnPorts(page);
  await expect(verdicts).toHaveCount(3, SLOW);
  for (const colour of await colours("Port")) expect([GREEN, RED]).not.toContain(colour);
  await button(page, "Stop").click();

  units.forEach(takeOut);
  await button(page, "Teach the sockets").click();
  for (const [at, unit] of units.entries()) {
    await expect(page.getByText(`Plug a unit into socket ${at + 1}.`)).toBeVisible(SLOW);
    putIn(unit);
  }
  await expect(page.getByText("Sockets that are known: 3.")).toBeVisible(SLOW);
  await button(page, "That was the last socket").click();
  await startOnPorts(page);
  for (const at of [1, 3]) await button(card(page, `Socket ${at}`), "Test again").click();
  await expect(verdicts).toHaveCount(3, SLOW);
  expect([await colours("Socket"), await serials()]).toEqual([
    [GREEN, RED, GREEN],
    units.map((unit) => heldBy(unit).serial),
  ]);

  // They come back in an order that gives each the other's seat.
  for (const at of [0, 1]) {
    await adapters[at].unplug();
    await expect(tileWord(page, `Socket ${at + 1}`)).toHaveText("EMPTY", SLOW);
  }
  await adapters[0].plugIn();
  await expect(page.getByRole("status").filter({ hasText: "SOCKET?" })).toHaveCount(1, SLOW);
  await expect(verdicts).toHaveCount(1);
  await button(page, "Socket 1").click();
  await adapters[1].plugIn();
  await expect(verdicts).toHaveCount(3, SLOW);
  expect([await colours("Socket"), await serials()]).toEqual([
    [GREEN, RED, GREEN],
    units.map((unit) => heldBy(unit).serial),
  ]);

  page.on("dialog", (dialog) => dialog.accept());
  await page.reload();
  await expect(page.getByText("no longer sure which adapter is in which socket")).toBeVisible();
  await startOnPorts(page);
  await expect(page.getByRole("status").filter({ hasText: "SOCKET?" })).toHaveCount(3);
});
