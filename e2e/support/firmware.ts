import { button } from "./console.ts";

export function chooseImage(page, image, name = "app.dfu") {
  return page
    .getByLabel("Choose or drop a .dfu file")
    .setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(image) });
}

export async function startUpdate(page) {
  await button(page, "Update the firmware").click();
  await button(page.getByRole("dialog"), "Update").click();
}
