import AxeBuilder from "@axe-core/playwright";
import { expect } from "./console.ts";

/** The colour scheme changes nothing but colours, so the other rules need to run in one scheme only. */
const COLOUR_RULES = ["color-contrast", "link-in-text-block"];
const RULES = { dark: { runOnly: COLOUR_RULES }, light: {} };
/** No rule that runs reads the style sheets. */
const OPTIONS = { reporter: "no-passes", resultTypes: ["violations"], preload: { assets: ["media"] } };

/** `without` selects a part that another call has checked. */
export async function expectAccessible(page, where, without) {
  for (const [colorScheme, rules] of Object.entries(RULES)) {
    await page.emulateMedia({ colorScheme });
    // Left to itself, the builder sends the page all of axe twice for each analysis.
    const axeSource = (await page.evaluate(() => "axe" in window)) ? "void 0" : undefined;
    // The page has no frames, which is all that the slower mode is for.
    const axe = new AxeBuilder({ page, axeSource }).setLegacyMode().options({ ...OPTIONS, ...rules });
    const { violations } = await (without ? axe.exclude(without) : axe).analyze();
    const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
    expect.soft(found, `${where}, ${colorScheme}`).toEqual([]);
  }
}
