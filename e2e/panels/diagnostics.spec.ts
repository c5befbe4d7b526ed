import { readFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { REAL_CAPTURES } from "../../test-support/captures.ts";
import {
  button,
  card,
  connectSimulator,
  download,
  expect,
  frames,
  joinNetwork,
  openCapture,
  openPanel,
  switchFault,
  test,
  topBar,
} from "../support/console.ts";
import { panelTitles } from "../support/panel-tour.ts";

test("names a fault, shows a bundle before saving it, and replays that bundle read-only in every panel", async ({
  page,
}) => {
  await connectSimulator(page, "Health check");
  await button(page, "Check").click();
  await expect(card(page, "Findings")).toContainText("2 of 7 checked.");
  await expect(card(page, "Findings").getByRole("status")).not.toHaveClass(/accent/);
  await button(page, "Set up active tests").click();
  await expect(page.getByLabel("Network to join")).toBeFocused();
  await switchFault(page, "connection-refused", "Health check");
  await page.getByLabel("Network to join").fill("Workshop");
  await page.getByLabel("Password", { exact: true }).fill("gecko-demo");
  await page.getByLabel("Target").fill("echo.example:7");
  await button(page, "Check with these tests").click();
  await expect(page.getByRole("alert")).toContainText("The server refuses the connection", { timeout: 30_000 });
  await button(page, "Preview the bundle").click();
  await expect(page.getByLabel("state.json")).toHaveValue(/00:0b:57:1a:2b:3c/);
  const buffer = await download(page, button(page, "Save the bundle"));
  expect((await download(page, button(page, "Save a capture, without passwords"))).includes("gecko-demo")).toBe(false);
  await button(page, "Disconnect").click();

  await openCapture(page, { name: "support.zip", mimeType: "application/zip", buffer });
  await expect(topBar(page)).toContainText(/Capture support.zip.*192.168.1.160/);
  await expect(page.getByRole("alert")).toContainText("The server refuses the connection");
  for (const title of await panelTitles(page)) {
    await openPanel(page, title);
    if (title !== "Health check") await expect(page.getByRole("alert")).toHaveCount(0);
  }
  await openPanel(page, "Health check");
  await expect(card(page, "Findings when it was saved")).toContainText("Last seen");
  await page.getByRole("slider", { name: "Frame" }).fill("0");
  await button(page, "Next boot, join, drop or error").click();
  await expect(card(page, "Frame details")).toContainText("sme_interface_status");
  await expect(card(page, "Findings up to this frame")).toContainText(/No fault was found.*192.168.1.160/);
  await frames(page).filter({ hasText: "sme_connected" }).last().click();
  await expect(topBar(page)).toContainText("Waiting for an address");
  await expect(button(page, "Send")).toBeDisabled();
});

test("opens a bundle of version 1 in every panel", async ({ page }) => {
  await openCapture(page, "fixtures/bundle-v1.zip");
  await expect(card(page, "Timeline")).toBeVisible();
  for (const title of await panelTitles(page)) {
    await openPanel(page, title);
    // The only failure to show is the one in the capture.
    await expect(page.getByRole("alert").filter({ hasNotText: /password/i })).toHaveCount(0);
  }
});

test("names a fault that began after connecting, and shows no layer as working", async ({ page }) => {
  await connectSimulator(page, "Health check");
  await button(page, "Preview the bundle").click();
  await expect(page.getByLabel("report.html")).toHaveValue(/No fault was found/);
  await switchFault(page, "text-firmware", "Health check");
  await button(page, "Check").click();
  await expect(page.getByRole("alert")).toContainText("The firmware prints text");
  const { "report.html": report } = unzipSync(await download(page, button(page, "Save the bundle")));
  expect(strFromU8(report)).toContain("<h1>The firmware prints text");
  await expect(card(page, "Findings").getByRole("img", { name: "ok" })).toHaveCount(0);
  await switchFault(page, "echo", "Health check");
  await button(page, "Check").click();
  await expect(card(page, "Findings")).toContainText("The same bytes came back.");
  await expect(topBar(page)).not.toContainText("Connected");
});

test("finds the cause of a port that does not answer, over Web Serial", async ({ overSerial }) => {
  const { page } = await overSerial({ faults: ["stuck-in-bootloader"] });
  await button(page, /^Silicon Labs/).click();
  await button(page, "Find the cause").click();
  await expect(page.getByRole("alert")).toContainText("in its bootloader");
});

test("opens a capture that is cut off and says so, and refuses an empty one", async ({ page }) => {
  await openCapture(page, { name: "empty.log", mimeType: "text/plain", buffer: Buffer.alloc(0) });
  await expect(page.getByRole("alert")).toContainText("empty.log holds no traffic");
  await openCapture(page, {
    name: "cut.pcapng",
    mimeType: "application/octet-stream",
    buffer: readFileSync("fixtures/capture-v1.pcapng").subarray(0, -9),
  });
  await expect(card(page, "Timeline")).toContainText("cut off");
  await button(page, "Close").click();
  await openCapture(page, "fixtures/inputs/captures/mixed-debug.log");
  await button(page, "Read it as a log, and skip the other lines").click();
  await expect(card(page, "Timeline")).toContainText(/Frame 6 of 6.*Lines without bytes were skipped: 7/);
  await button(page, "Close").click();
  await connectSimulator(page);
});

// The logs are other people's, so this check is added only where WGM_CAPTURES names their folder.
if (REAL_CAPTURES)
  test("replays both real WF121 logs", async ({ page }) => {
    for (const [name, count] of [
      ["wf121-script-driven.log", 29],
      ["wf121-host-driven.log", 136],
    ]) {
      await openCapture(page, join(REAL_CAPTURES, name));
      await expect(topBar(page)).toContainText(/WF121.*Joined.*192.168.2.33/);
      await expect(card(page, "Timeline")).toContainText(`Frame ${count} of ${count}`);
      await page.getByRole("slider", { name: "Frame" }).fill("1");
      await expect(topBar(page)).toContainText("Radio off");
      await button(page, "Close").click();
    }
  });

test("surveys, suggests a channel and exports, and says why it cannot while on a network", async ({ page }) => {
  await connectSimulator(page, "Site survey");
  await button(page, "Start").click();
  await expect(card(page, /^Networks over \d+ scans$/)).toContainText("Workshop");
  await button(page, "Stop").click();
  await expect(card(page, "Channel crowding")).toContainText("Channel 11 is the quietest");
  expect(String(await download(page, button(page, "Export CSV")))).toMatch(
    /^\ufeffscan,time,ssid.*Workshop,02:1a:11:00:00:01,6,-4\d/s,
  );
  await switchFault(page, "scan-failure", "Site survey");
  await button(page, "Start").click();
  await expect(page.getByRole("alert")).toContainText("The scan failed");
  await openPanel(page, "Wi-Fi");
  await joinNetwork(page, "Guest", "");
  await expect(topBar(page)).toContainText("Joined");
  await openPanel(page, "Site survey");
  await expect(button(page, "Start")).toBeDisabled();
});

test("runs the self-test, saves its results, and stays connected", async ({ page }) => {
  await connectSimulator(page, "Health check");
  await page.getByLabel("Also scan").check();
  await button(page, "Run the self-test").click();
  const { format, simulated, facts } = JSON.parse(await download(page, button(page, "Save the results")));
  expect([format, simulated, facts.filter(({ result }) => result === "contradicted")]).toEqual([
    "wgm-selftest",
    true,
    [],
  ]);
  await expect(page.getByRole("list", { name: "Assumptions" }).getByRole("listitem")).toHaveCount(facts.length);
  await expect(page.getByRole("banner")).toContainText("Connected");
});
