import AxeBuilder from "@axe-core/playwright";
import { expect } from "./console.ts";

export async function expectAccessible(page, where) {
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    // Left to itself, the builder sends the page all of axe twice for each analysis.
    const axeSource = (await page.evaluate(() => "axe" in window)) ? "void 0" : undefined;
    // The page has no frames, which is all that the slower mode is for.
    const axe = new AxeBuilder({ page, axeSource }).setLegacyMode().options({ resultTypes: ["violations"] });
    const { violations } = await axe.analyze();
    const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
    expect.soft(found, `${where}, ${colorScheme}`).toEqual([]);
  }
}
