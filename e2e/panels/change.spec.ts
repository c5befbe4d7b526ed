import { utf8 } from "../../src/protocol/text.ts";
import { derOf, flashOf, wipedByImages } from "../../test-support/change-files.ts";
import { onCommand } from "../../test-support/unit-quirks.ts";
import { packageFile } from "../support/change.ts";
import { button, card, chooseFiles, connectAdapter, download, expect, test } from "../support/console.ts";
import { asFile } from "../support/station.ts";

function storedRescues(page) {
  return page.evaluate(async () => {
    const done = (request) =>
      new Promise((resolve) => request.addEventListener("success", () => resolve(request.result)));
    const database = await done(indexedDB.open("wgm-rescue"));
    const all = await done(database.transaction("units").objectStore("units").getAll());
    database.close();
    return all.map((each) => JSON.stringify(each) + new TextDecoder().decode(each.sealed.data));
  });
}

test("finishes a change after the page was closed while the unit had lost its settings", async ({ overSerial }) => {
  const { page, modules } = await overSerial({});
  const { simulator } = modules[0];
  simulator.flash.keys.set(26, utf8("owners-secret"));
  wipedByImages(simulator);
  let isDeaf = false;
  let uploads = 0;
  onCommand(simulator, ({ name }, carryOut) => {
    if (!isDeaf) carryOut();
    isDeaf ||= name === "dfu_flash_upload_finish" && ++uploads === 1;
  });
  const file = await packageFile();
  await connectAdapter(page, "Apply a change");
  await chooseFiles(page, "Choose or drop the file", file);
  await expect(card(page, "Preview")).toContainText(/New server CA.*1\.2 build 8.*CN=Server CA.*0x8002/);
  await button(page, "Apply the change").click();
  await expect.poll(() => isDeaf).toBe(true);
  page.on("dialog", (dialog) => dialog.accept());
  await page.reload();
  const stored = await storedRescues(page);
  expect([flashOf(simulator).keys[26], stored.length]).toEqual([undefined, 1]);
  expect(stored[0]).not.toMatch(new RegExp(`owners-secret|${Buffer.from("owners-secret").toString("hex")}`));

  isDeaf = false;
  simulator.reset();
  await connectAdapter(page, "Apply a change");
  await chooseFiles(page, "Choose or drop the file", file);
  await expect(card(page, "Preview")).toContainText("left by an update that broke off");
  const receipt = await download(page, button(page, "Apply the change"));
  await expect(card(page, "File")).toContainText("The unit has the change.");
  expect(flashOf(simulator)).toMatchObject({
    keys: { 26: "owners-secret", 32770: "eu" },
    certificates: [derOf("ca2.pem")],
    build: 8,
  });
  expect([JSON.parse(receipt).name, await storedRescues(page)]).toEqual(["New server CA", []]);

  await page.evaluate(() => location.assign("#/station/records"));
  await button(page, "Changes").click();
  await chooseFiles(page, "Choose or drop receipts", asFile(receipt.name, receipt));
  await expect(card(page, "Changes")).toContainText(`does not know them: ${JSON.parse(receipt).units[0].mac}`);
});
