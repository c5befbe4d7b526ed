import { readFileSync } from "node:fs";
import { Random } from "../../src/simulator/random.ts";
import { certificatePath } from "../../test-support/certificates.ts";
import { card, connectSimulator, expect, test, topBar } from "../support/console.ts";

/** Drops a file on the top bar, and says whether the page kept the browser from opening it. */
function drop(page, name, content) {
  return topBar(page).evaluate(
    (bar, [name, bytes]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
      return !bar.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, [...Buffer.from(content)]],
  );
}

test("a file that is dropped anywhere goes to its place, by its content", async ({ page }) => {
  expect(await drop(page, "a.txt", readFileSync(certificatePath("ca.der")))).toBe(true);
  await expect(page.getByRole("status")).toContainText("once you have connected");
  await connectSimulator(page);
  await expect(card(page, "Add")).toContainText("Example Root");
  for (const [name, content, shown] of [
    ["b.txt", readFileSync("fixtures/settings-backup-v1.json"), "Taken from"],
    ["c.txt", readFileSync("fixtures/pins-v1.json"), "Heater"],
    ["app.dfu", new Random(1).bytes(3000), "3000 bytes"],
    ["d.txt", "dim dropped_here\n", "dropped_here"],
    ["e.bin", readFileSync("fixtures/bundle-v1.zip"), "Findings up to this frame"],
    ["f.txt", "serial,mac\nSN0042,00:0b:57:00:00:42\n", "SN0042"],
  ]) {
    await drop(page, name, content);
    await expect(page.getByRole("main")).toContainText(shown);
  }
});
