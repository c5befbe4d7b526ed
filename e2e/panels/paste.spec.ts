import { agree, button, connectSimulator, expect, frames, test } from "../support/console.ts";

test("sends pasted lines in order, and none if one cannot be read", async ({ page }) => {
  const paste = (text) =>
    page.getByLabel("Command line").evaluate((input, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text", text);
      input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    }, text);
  await connectSimulator(page);
  await page.getByLabel("Search the traffic").fill("util_atoi");
  await paste("util_atoi string=1\nutil_atoy string=2");
  await expect(page.getByRole("alert")).toContainText("Line 2");
  await paste("# two\r\nutil_atoi string=11\r\n\r\nutil_atoi string=22\r\n");
  await agree(page, "Send");
  await expect(frames(page)).toContainText(["11", "11", "22", "22"]);
  await frames(page).first().click();
  await frames(page)
    .last()
    .click({ modifiers: ["Shift"] });
  await button(page, "Copy the chosen rows as code").click();
  await expect(page.getByLabel("The program")).toHaveValue(/util_atoi\(2, "11"\).*util_atoi\(2, "22"\)/s);
});
