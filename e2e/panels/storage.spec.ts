import { writeFile } from "node:fs/promises";
import {
  agree,
  button,
  card,
  chooseFiles,
  connectSimulator,
  download,
  expect,
  openPanel,
  test,
} from "../support/console.ts";
import { asFile } from "../support/station.ts";

test("edits keys, backs up, erases and restores; a bad value and a damaged backup are refused", async ({ page }) => {
  await connectSimulator(page, "Stored keys");
  const editor = card(page, "Set a key");
  const keys = page.getByRole("table", { name: "Stored keys" });
  async function set(key, value) {
    await editor.getByLabel("Key", { exact: true }).fill(key);
    await editor.getByLabel("Value").fill(value);
    await button(editor, "Save").click();
  }
  await set("ap_channel", "99");
  await expect(editor.getByRole("alert")).toHaveText("Value must be a whole number from 1 to 13.");
  for (const [key, value] of [
    [" 0x8000 ", "hello"],
    ["client_pw", "gecko-demo"],
  ]) {
    await set(key, value);
    await expect(editor).toContainText("Saved, and read back.");
  }
  await expect(keys).toContainText("********");
  await button(page, "Edit client_pw").click();
  await expect(button(editor, "Save")).toBeDisabled();
  await button(page, "Edit user 0x8000").click();
  await editor.getByLabel("Value").fill("goodbye");
  await expect(editor.getByRole("table")).toContainText(/text:hello.*text:goodbye/);
  await button(editor, "Save").click();
  await agree(page, "Replace");
  await expect(editor).toContainText("Saved, and read back.");

  const backup = await download(page, button(page, "Save a backup"));
  await expect(card(page, "Back up")).toContainText("Passwords are left out: client_pw.");
  await button(page, "Erase all").click();
  await agree(page, "Erase");
  await expect(keys.getByRole("row")).toHaveCount(2);

  const restore = card(page, "Compare and restore");
  const drop = (chosen) => chooseFiles(restore, "Choose or drop a backup", chosen);
  await drop(asFile("damaged.json", backup.toString().replace("676f6f64", "676f6f65")));
  await expect(restore.getByRole("alert")).toContainText("checksum does not match");
  await drop(asFile("good.json", backup));
  await expect(restore.getByRole("table")).toContainText("text:goodbye");
  await button(restore, "Restore").click();
  await agree(page, "Restore");
  await expect(restore).toContainText("Restored, and read back.");
  await expect(keys).toContainText("text:goodbye");
  await set("0x8001", "later");
  await expect(restore).toContainText(/a stored key has changed.*Restored, and read back/);
});

test("browses the card, and recovers from a pulled one", async ({ page }, info) => {
  await connectSimulator(page, "SD card");
  const files = card(page, "Files");
  const transfers = card(page, "Transfers");
  const row = (name) => files.getByRole("row").filter({ hasText: name });
  async function name(text, verb) {
    await page.getByRole("dialog").getByLabel("Name").fill(text);
    await agree(page, verb);
  }
  const upload = (chosen) => chooseFiles(transfers, /^Choose or drop/, chosen);
  await button(page, "New folder").click();
  await name("a/b", "Create");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("Name must be");
  await name(" Données ", "Create");
  await button(files, "Données").click();
  await expect(files).toContainText("This folder is empty.");

  const content = Buffer.from(Array.from({ length: 20_000 }, (_, index) => (index * 31) % 251));
  await upload(asFile("data.bin", "old"));
  await expect(row("data.bin")).toContainText("3 B");
  await expect(transfers).toContainText("Uploaded /Données/data.bin.");
  await upload(asFile("DATA.BIN", content));
  await agree(page, "Replace");
  await button(page, "Rename DATA.BIN").click();
  await name("kept.bin", "Rename");
  await button(page, "Attributes of kept.bin").click();
  await page.getByLabel("Hidden").check();
  await agree(page, "Set");
  await expect(row("kept.bin")).toContainText("Hidden");
  // By its path: a buffer of this size takes the page many seconds to unpack.
  await writeFile(info.outputPath("long.bin"), Buffer.alloc(4 << 20));
  await upload(info.outputPath("long.bin"));
  await expect(transfers).toContainText("of 4.0 MiB");
  await button(page, "Disconnect").click();
  await expect(page.getByRole("dialog")).toContainText("cuts the running upload to the SD card short");
  await agree(page, "Cancel");
  await button(transfers, "Cancel").click();
  await expect(page.getByRole("main")).toContainText("Cancelled.");
  expect((await download(page, button(page, "Download kept.bin"))).equals(content)).toBe(true);
  await expect(row("long.bin")).toHaveCount(0);
  await button(files, "Card").click();
  await button(page, "Delete Données").click();
  await agree(page, "Delete");
  await expect(row("Données")).toHaveCount(0);

  await openPanel(page, "Simulator");
  await button(page, "Pull the card").click();
  await button(page, "Insert the card").click();
  await openPanel(page, "SD card");
  await expect(page.getByRole("alert")).toContainText("sdhc_disk_error");
  await button(page, "Reset the module").click();
  await agree(page, "Reset");
  await expect(row("README.TXT")).toBeVisible();
});
