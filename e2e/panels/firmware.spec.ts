import { imageHash } from "../../src/device/firmware/image.ts";
import { Random } from "../../src/simulator/random.ts";
import {
  button,
  card,
  connectAdapter,
  connectSimulator,
  expect,
  switchFault,
  test,
  topBar,
  typeCommand,
} from "../support/console.ts";
import { chooseImage, startUpdate } from "../support/firmware.ts";

const image = new Random(2).bytes(12_800);

/** Makes an upload of the image last for 40 s, until the function that this returns is called. */
function slowUpload(simulator) {
  const command = simulator.command.bind(simulator);
  simulator.command = (port, message) =>
    setTimeout(command, message.name === "dfu_flash_upload" ? 400 : 0, port, message);
  return () => delete simulator.command;
}

test("updates over Web Serial, guarding the page and the link while it runs", async ({ overSerial }) => {
  const { page, modules } = await overSerial({});
  const hurry = slowUpload(modules[0].simulator);
  const warnsOfUnload = () =>
    page.evaluate(() => !window.dispatchEvent(new Event("beforeunload", { cancelable: true })));
  await page.evaluate(() => {
    window.wakeLocks = 0;
    navigator.wakeLock.request = async () => ++window.wakeLocks && { release: () => window.wakeLocks-- };
  });
  await connectAdapter(page, "Firmware");
  await chooseImage(page, Buffer.from("<!doctype html>"), "download.dfu");
  await expect(page.getByRole("alert")).toContainText("download.dfu is an HTML page");
  await expect(button(page, "Update the firmware")).toBeDisabled();
  await page.getByLabel("Send it anyway").check();
  await expect(button(page, "Update the firmware")).toBeEnabled();
  await chooseImage(page, image);
  await expect(card(page, "Image")).toContainText(imageHash(image));
  await startUpdate(page);
  await expect(card(page, "Update")).toContainText(/B\/s, \d+ s left/);
  await typeCommand(page, "system_hello");
  await expect(page.getByRole("alert")).toContainText("Nothing else may reach the module");
  expect([await warnsOfUnload(), await page.evaluate(() => window.wakeLocks)]).toEqual([true, 1]);
  const jobs = page.getByRole("list", { name: "Jobs" });
  await expect(jobs).toContainText(/Firmware: at work\d+%, [\d.]+ \w+\/s/);
  hurry();
  await expect(jobs).toContainText("Firmware: done");
  await expect(card(page, "Update")).toContainText(/Before.*simulated.*After/);
  await expect(card(page, "Update")).toContainText(imageHash(image).slice(0, 8));
  expect(modules[0].simulator.flash.image).toEqual(image);
  expect([await warnsOfUnload(), await page.evaluate(() => window.wakeLocks)]).toEqual([true, 0]);
  await button(page, "Disconnect").click();
  await expect.poll(warnsOfUnload).toBe(false);
});

test("recovers a module that is stuck in its bootloader, also after being unplugged in mid-upload", async ({
  overSerial,
}) => {
  const { page, modules, adapters } = await overSerial({
    faults: ["stuck-in-bootloader", "unplug=dfu_flash_upload,skip=20"],
  });
  await button(page, /^Silicon Labs/).click();
  await button(page, "Recover its firmware").click();
  await chooseImage(page, image);
  await startUpdate(page);
  await expect(card(page, "Update").getByRole("alert")).toContainText(/was lost.*stays in its bootloader/);
  // This also ends the page's own watch for the port, which would otherwise race with the test.
  await button(page, "Reconnect").click();
  await expect(page.getByRole("alert").first()).toContainText("The port is not there");
  await adapters[0].plugIn();
  await button(page, "Reconnect").click();
  await button(page, "Recover its firmware").click();
  await startUpdate(page);
  await expect(card(page, "Update")).toContainText("The new firmware has booted");
  await expect(topBar(page)).toContainText("00:0b:57:1a:2b:3c");
  expect(modules[0].simulator.flash.image).toEqual(image);
});

test("says so when the image does not boot", async ({ page }) => {
  await connectSimulator(page);
  await switchFault(page, "bad-image", "Firmware");
  await chooseImage(page, image);
  await startUpdate(page);
  await expect(page.getByRole("alert")).toContainText("came back in its bootloader");
  await expect(topBar(page)).toContainText("Bootloader");
});
