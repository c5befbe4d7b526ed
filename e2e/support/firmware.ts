import { button, chooseFiles } from "./console.ts";

export function chooseImage(page, image, name = "app.dfu") {
  return chooseFiles(page, "Choose or drop a .dfu file", {
    name,
    mimeType: "application/octet-stream",
    buffer: Buffer.from(image),
  });
}

export async function startUpdate(page) {
  await button(page, "Update the firmware").click();
  await button(page.getByRole("dialog"), "Update").click();
}
