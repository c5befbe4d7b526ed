import {
  button,
  card,
  connectAdapter,
  expect,
  frames,
  joinNetwork,
  test,
  topBar,
  typeCommand,
} from "../support/console.ts";

test("fails the command when unplugged in the middle of it, keeps the log, and reconnects", async ({ overSerial }) => {
  const { page, adapters } = await overSerial({ faults: ["unplug=sme_connect_ssid"] });
  await connectAdapter(page, "Wi-Fi");
  await joinNetwork(page, "Workshop", "gecko-demo");
  await expect(card(page, "Join a network").getByRole("alert")).toContainText("link to the module was lost");
  await expect(topBar(page)).toContainText("Link lost");
  await expect(frames(page).filter({ hasText: "sme_connect_ssid" })).toBeVisible();
  await button(page, "Reconnect").click();
  await expect(page.getByRole("alert").first()).toContainText("The port is not there");
  await adapters[0].plugIn();
  await button(page, "Reconnect").click();
  await expect(topBar(page)).toContainText("Connected");
  await typeCommand(page, "util_itoa value=7");
  await expect(frames(page).last()).toContainText('string="7"');
});
