import { button, connectSimulator, expect, test } from "../support/console.ts";

test("tells a browser without Web Serial so, and still simulates", async ({ page }) => {
  await page.addInitScript(() => delete Navigator.prototype.serial);
  await page.reload();
  await expect(page.getByText("This browser has no Web Serial")).toBeVisible();
  await expect(button(page, "Connect")).toBeDisabled();
  await connectSimulator(page);
});
