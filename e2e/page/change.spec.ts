import { packageFile } from "../support/change.ts";
import { button, card, chooseFiles, connectSimulator, download, expect, test } from "../support/console.ts";

test.describe("without a network", () => {
  test.use({ serviceWorkers: "allow" });

  test("a technician opens one file, presses one button, and gets a receipt", async ({ page, context }) => {
    await expect.poll(() => page.evaluate(() => navigator.serviceWorker.controller?.state)).toBe("activated");
    await context.setOffline(true);
    await page.reload();
    await connectSimulator(page, "Apply a change");
    await chooseFiles(page, "Choose or drop the file", await packageFile());
    await expect(card(page, "Preview")).toContainText("New server CA");
    const { units } = JSON.parse(await download(page, button(page, "Apply the change")));
    expect(units).toMatchObject([
      { given: { keys: [{ key: 0x8002, hex: "6575" }], firmware: { version: expect.stringContaining("build 8") } } },
    ]);
  });
});
