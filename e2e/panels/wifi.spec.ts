import { chunksOf, toHex } from "../../src/protocol/bytes.ts";
import { ACCEPT_MS } from "../../src/protocol/wifi-rules.ts";
import { certificateFile } from "../../test-support/certificates.ts";
import {
  button,
  card,
  connectSimulator,
  expect,
  joinNetwork,
  openPanel,
  switchFault,
  test,
  topBar,
  typeCommand,
  withLimitHeld,
} from "../support/console.ts";

test.beforeEach(({ page }) => connectSimulator(page, "Wi-Fi"));

test("scans with a channel graph, shows a hostile name as text, joins an open network, leaves, and switches off", async ({
  page,
}) => {
  await expect(topBar(page)).toContainText("Simulated");
  await button(page, "Scan").click();
  await expect(card(page, "Networks")).toContainText("<b>\\x1b[31m\\x00\\xff");
  await expect(card(page, "Channels").getByRole("img")).toContainText("Workshop");
  await button(page, "Join Guest on channel 1").click();
  await expect(card(page, "Connection")).toContainText(/10\.0\.0\.160.*dBm/);
  await button(page, "Scan").hover();
  await expect(page.getByRole("tooltip")).toContainText("Leave it first");
  await button(page, "Leave").click();
  await expect(topBar(page)).toContainText("Not joined");
  await button(page, "Radio off").click();
  await expect(topBar(page)).toContainText("Radio off");
});

test("joins a hidden network picked from the list", async ({ page }) => {
  await button(page, "Scan").click();
  await button(page, "Join (hidden) on channel 11").click();
  await joinNetwork(page, "Backroom", "hidden-gecko");
  await expect(topBar(page)).toContainText("Joined Backroom");
  await expect(page.getByRole("list", { name: "Stages of the join" }).getByRole("img", { name: "done" })).toHaveCount(
    4,
  );
});

test("shows the stage at which a join waits, and can cancel it after a visit to another panel", async ({ page }) => {
  await switchFault(page, "no-dhcp", "Wi-Fi");
  await joinNetwork(page, "Workshop", "gecko-demo");
  await openPanel(page, "Overview");
  await openPanel(page, "Wi-Fi");
  await expect(page.locator("[aria-current=step]")).toContainText("Getting an address");
  await button(page, "Cancel").click();
  await expect(topBar(page)).toContainText("Not joined");
});

test("names the field that it refuses", async ({ page }) => {
  await joinNetwork(page, "x".repeat(33), "");
  await expect(page.getByLabel("Network name")).toHaveAccessibleDescription(/1 to 32 bytes/);
  await page.getByLabel("BSSID").fill("02:1a");
  await page.keyboard.press("Enter");
  await expect(page.getByLabel("BSSID")).toHaveAccessibleDescription(/six bytes/);
});

test("asks before it stops an access point, and the firmware does not hang", async ({ page }) => {
  await switchFault(page, "access-point-running", "Wi-Fi");
  await button(page, "Radio off").click();
  await button(page.getByRole("dialog"), "Stop it").click();
  await expect(topBar(page)).toContainText("Radio off");
});

test("joins by WPS under a countdown, follows the signal, and says when the access point is lost", async ({ page }) => {
  await button(page, "WPS").click();
  await button(page, "Start WPS").click();
  await expect(page.getByRole("timer")).toHaveText(/^1[12]\d s left$/);
  await openPanel(page, "Simulator");
  await button(page, "Press WPS of Workshop on channel 6").click();
  await openPanel(page, "Wi-Fi");
  await expect(topBar(page)).toContainText("Joined Workshop");
  await expect(page.locator("body")).not.toContainText("gecko-demo");
  await button(page, "Follow").click();
  await expect(card(page, "Signal over time")).toContainText(/\d readings: weakest -4\d/);
  await openPanel(page, "Simulator");
  await button(page, "Drop Workshop on channel 6").click();
  await openPanel(page, "Wi-Fi");
  await expect(page.getByRole("alert")).toContainText("ap_lost");
});

test("scans with its settings, and signs in to an enterprise network with a CA from the store", async ({ page }) => {
  await button(page, "Scan settings").click();
  await page.getByLabel("Channels to search").fill(" 1, 6 ");
  await button(page, "Set").click();
  await page.getByLabel("Starts with").fill("0x02 0x1a");
  await button(page, "Add filter").click();
  await button(page, "Scan").click();
  await expect(page.getByRole("table", { name: "Filter matches" })).toContainText("02 1a 11 01 2a");
  await button(page, "Join Corporate on channel 1").click();
  await expect(card(page, "Networks")).not.toContainText("Café");
  await expect(card(page, "Enterprise")).toContainText("Add the network's CA certificate");
  const ca = certificateFile("ca.der");
  const chunks = [...chunksOf(ca, 255)].map((chunk) => `x509_add_certificate_data data=${toHex(chunk)}`);
  for (const line of [
    `x509_add_certificate store=0 size=${ca.length}`,
    ...chunks,
    "x509_add_certificate_finish",
    "x509_list_certificates",
  ]) {
    await typeCommand(page, line);
    await expect(page.getByLabel("Command line")).toHaveValue("");
  }
  await expect(card(page, "Enterprise")).not.toContainText("Add the network's CA certificate");
  await page.getByLabel("User name").fill("gecko");
  await page.getByLabel("Account password").fill("gecko-staff");
  await button(page, "Sign in").click();
  await expect(topBar(page)).toContainText("Joined Corporate");
});

test("owns a Wi-Fi Direct group, and accepts a client that asks", async ({ page }) => {
  await button(page, "Wi-Fi Direct").click();
  await button(page, "Start the group").click();
  await expect(button(page, "Stop the group")).toBeVisible();
  await withLimitHeld(page, ACCEPT_MS, async () => {
    await openPanel(page, "Simulator");
    await button(page, "Let a client join").click();
    await openPanel(page, "Wi-Fi");
    await button(page, /^Accept/).click();
    await expect(page.getByRole("table", { name: "Clients" })).toContainText("192.168.1.2");
  });
});
