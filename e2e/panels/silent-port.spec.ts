import { button, connectAdapter, expect, test } from "../support/console.ts";

test("names the likely causes of a silent port, and frees it for the next try", async ({ overSerial }) => {
  const { page, modules } = await overSerial({ faults: ["silent"] });
  await button(page, /^Silicon Labs/).click();
  await expect(page.getByRole("alert")).toContainText(/Nothing answers.*baud rate/);
  modules[0].simulator.faults.clear("silent");
  await connectAdapter(page);
});
