import { button, card, connectAdapter, expect, frames, test, topBar } from "../support/console.ts";
import { startWgm } from "../support/wgm.ts";

test("connects, scans, fails with a wrong password, joins with the right one, and connects again", async ({
  overSerial,
}) => {
  const { page } = await overSerial(await startWgm("simulate", "--baud", "115200", "--speed", "8"));
  await connectAdapter(page, "Wi-Fi");
  await expect(topBar(page)).toContainText("00:0b:57:1a:2b:3c");
  await expect(topBar(page)).not.toContainText("Simulated");
  await button(page, "Scan").click();
  await button(page, "Join Workshop on channel 6").click();
  await page.keyboard.type("wrong-password\n");
  await expect(page.getByRole("alert")).toContainText("wrong password. 0x018d authentication_failure");
  await page.getByLabel("Password", { exact: true }).fill("gecko-demo");
  await page.keyboard.press("Enter");
  await expect(card(page, "Connection")).toContainText("192.168.1.160");
  await button(page, "Disconnect").click();
  await connectAdapter(page);
  await expect(topBar(page)).toContainText("Joined Workshop192.168.1.160");
});

test("reaches the chosen one of two identical adapters", async ({ overSerial }) => {
  const macs = ["00:0b:57:00:00:01", "00:0b:57:00:00:02"];
  const { page } = await overSerial(...macs.map((mac) => ({ mac })));
  for (const index of [1, 0]) {
    // The window asks its own port object who is there, with no code of ours, and the chooser then returns that object.
    const mac = await page.evaluate(async (index) => {
      const port = (await navigator.serial.getPorts())[index];
      navigator.serial.requestPort = async () => port;
      await port.open({ baudRate: 115200 });
      const [writer, reader, bytes] = [port.writable.getWriter(), port.readable.getReader(), []];
      await writer.write(Uint8Array.of(8, 1, 2, 0, 0));
      while (bytes.length < 18) bytes.push(...(await reader.read()).value);
      for (const lock of [writer, reader]) lock.releaseLock();
      await port.close();
      return bytes
        .slice(12)
        .map((byte) => byte.toString(16).padStart(2, "0"))
        .join(":");
    }, index);
    macs.splice(macs.indexOf(mac), 1);
    for (const name of ["Connect", new RegExp(`^Silicon Labs 10c4:ea60 #${index + 1}`)]) {
      await button(page, name).click();
      await expect(topBar(page)).toContainText(mac);
      await button(page, "Disconnect").click();
    }
  }
  expect(macs).toEqual([]);
});

test("says when another tab has the port", async ({ overSerial, site }) => {
  const { page } = await overSerial({});
  await connectAdapter(page);
  const second = await page.context().newPage();
  await second.goto(site);
  await button(second, /^Silicon Labs/).click();
  await expect(second.getByRole("alert")).toContainText("another tab");
});

test("holds 200,000 frames, finds one among them, and counts those that it drops", async ({ overSerial }) => {
  const { page, modules } = await overSerial({});
  await connectAdapter(page);
  await button(page, "Clear the log").click();
  await button(page.getByRole("dialog"), "Clear").click();
  const flood = (from, to) => {
    for (let timestamp = from; timestamp < to; timestamp++)
      modules[0].simulator.firmware.emit("hardware_interrupt", { interrupts: 1, timestamp });
  };
  flood(0, 200_000);
  await expect(card(page, "Traffic")).toContainText("200,000 rows", { timeout: 60_000 });
  await expect(frames(page).last()).toContainText("timestamp=199999");
  await expect(card(page, "Traffic")).not.toContainText("dropped");
  expect(await frames(page).count()).toBeLessThan(50);
  await page.getByRole("listbox", { name: "Frames" }).press("Home");
  await expect(frames(page).first()).toContainText(/timestamp=0$/);
  flood(200_000, 200_500);
  await expect(card(page, "Traffic")).toContainText("500 oldest dropped");
  await page.getByLabel("Search the traffic").fill("timestamp=123456");
  await expect(frames(page)).toHaveText([/timestamp=123456/]);
});
