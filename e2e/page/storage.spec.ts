import { cardFile } from "../../src/simulator/world/card.ts";
import { agree, card, connectAdapter, expect, test } from "../support/console.ts";

test("a long folder gets more rows as it is scrolled, and all of them when asked", async ({ overSerial }) => {
  const { page, modules } = await overSerial({});
  const { root } = modules[0].simulator.world.card;
  root.children = Array.from({ length: 130 }, (_, index) => cardFile(`${index + 1}.txt`));
  await connectAdapter(page, "SD card");
  const rows = card(page, "Files").locator("tbody tr");
  const showAll = page.getByText("Show all 130 rows");
  await expect(rows).toHaveCount(40);
  await rows.last().hover();
  await page.mouse.wheel(0, 200);
  await expect(rows).toHaveCount(80);
  await showAll.click();
  await expect(rows).toHaveCount(130);
  await expect(showAll).toBeFocused();
  await page.getByLabel("Delete 130.txt").click();
  await agree(page, "Delete");
  await expect(rows.filter({ hasText: "130.txt" })).toHaveCount(0);
  expect(root.children.map(({ name }) => name).slice(-2)).toEqual(["128.txt", "129.txt"]);
});
