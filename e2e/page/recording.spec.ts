import { concat } from "../../src/protocol/bytes.ts";
import { encode } from "../../src/protocol/codec.ts";
import { HEARD } from "../../test-support/outage-traffic.ts";
import { memoryFolder, readBack } from "../../test-support/recorded-folder.ts";
import { tappedWire } from "../../test-support/tapped-wires.ts";
import { button, card, connectAdapter, expect, frames, openPanel, SLOW, test, topBar } from "../support/console.ts";

/** The browser's picker cannot be driven, so it is made to give a folder of the page's own storage. */
async function startRecording(page) {
  await page.evaluate(() => {
    window.showDirectoryPicker = async () =>
      (await navigator.storage.getDirectory()).getDirectoryHandle("week", { create: true });
  });
  await button(topBar(page), "Record").click();
  await button(page, "Choose a folder and start").click();
  await expect(page.getByRole("dialog")).toContainText("Recording into week");
  await button(page.getByRole("dialog"), "Close").click();
}

async function recorded(page) {
  const files = await page.evaluate(async () => {
    const files = [];
    for await (const entry of (await (await navigator.storage.getDirectory()).getDirectoryHandle("week")).values()) {
      if (!/\.(json|pcapng)$/.test(entry.name)) continue;
      let bytes;
      // A file cannot be read while its new content takes its place.
      for (let tries = 0; !bytes && tries < 20; tries++)
        bytes = await entry
          .getFile()
          .then((file) => file.arrayBuffer())
          .catch(() => undefined);
      files.push([entry.name, [...new Uint8Array(bytes)]]);
    }
    return files;
  });
  return readBack(memoryFolder(new Map(files.map(([name, bytes]) => [name, Uint8Array.from(bytes)]))));
}

const countOf = (page, what) => expect.poll(async () => (await recorded(page)).report[what].length, SLOW);

test("opens a recorded folder, with dates on its lines and its axis", async ({ page }) => {
  await page.locator("input[webkitdirectory]").setInputFiles("fixtures/recording-v1");
  await expect(topBar(page)).toContainText("Capture recording-v1");
  await expect(frames(page).last()).toContainText(/^2027-01-0\d \d\d:/);
  await expect(page.locator("[data-axis]")).toHaveText(/^(2027-01-0\d \d\d:\d\d){5}$/);
  await openPanel(page, "Health check");
  await expect(card(page, "Outages")).toContainText(/3 outages in 3 d\..*Nobody listened for 1 h\./);
});

test("records a tap over real Web Serial, through an unplugging, a full disk and a crash", async ({ overSerial }) => {
  test.slow();
  const wire = await tappedWire();
  const { page, adapters } = await overSerial(wire);
  const outage = () => wire.carry(concat([...HEARD.join(), ...HEARD.drop(), ...HEARD.join()].map(encode)));
  await button(page, "Listen to a product").click();
  await page.getByRole("dialog").getByRole("checkbox").first().check();
  await button(page, "Listen").click();
  await startRecording(page);
  outage();
  await countOf(page, "outages").toBe(1);

  const unpluggedAt = Date.now();
  await adapters[0].unplug();
  await expect(button(page, "Not recording")).toBeVisible();
  await adapters[0].plugIn();
  await expect(button(page, "Recording")).toBeVisible(SLOW);
  outage();
  await countOf(page, "outages").toBe(2);
  expect((await recorded(page)).report.gaps).toMatchObject([{ start: expect.closeTo(unpluggedAt, -3.5) }]);

  const browser = await page.context().newCDPSession(page);
  const { origin } = new URL(page.url());
  await browser.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
  outage();
  await button(page, "Not recording").click(SLOW);
  await expect(page.getByRole("dialog")).toContainText("the disk is full");
  await countOf(page, "outages").toBeGreaterThanOrEqual(2);
  await browser.send("Storage.overrideQuotaForOrigin", { origin });
  await countOf(page, "outages").toBe(3);

  const next = await page.context().newPage();
  browser.send("Page.crash").catch(() => {});
  await page.waitForEvent("crash");
  await next.goto(origin);
  const { report } = await recorded(next);
  expect([report.outages.length, report.gaps.length, wire.written]).toEqual([3, 1, 0]);
});

test("goes on looking for a connected module that is unplugged for long", async ({ overSerial }) => {
  test.slow();
  const { page, adapters } = await overSerial({});
  await connectAdapter(page);
  await startRecording(page);
  await adapters[0].unplug();
  await expect(button(page, "Not recording")).toBeVisible();
  // Without a recording, the page looks for 5 s.
  await page.waitForTimeout(7000);
  await adapters[0].plugIn();
  await expect(topBar(page)).toContainText("Connected", SLOW);
  await button(page, "Disconnect").click();
  await countOf(page, "gaps").toBe(1);
  const { report, traffic } = await recorded(page);
  expect(report.gaps[0].lengthMs).toBeGreaterThan(6000);
  expect(traffic.map(({ message }) => message?.name)).toContain("config_mac_address");
});
