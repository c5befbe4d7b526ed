import { join } from "node:path";
import { button, card, connectAdapter, expect, openCapture, openPanel } from "../../e2e/support/console.ts";
import { crowdedModule } from "./crowded-module.ts";
import { withLongestTask } from "./longest-task.ts";
import { PANEL_WORK, STATION_WORK } from "./panel-work.ts";
import { isWanted, SCALES } from "./sizes.ts";

/** Gives the time and the longest hold of each step, by its name. */
async function timeSteps(page, at) {
  const steps = new Map();
  async function time(name, step) {
    steps.set(name, await withLongestTask(page, () => step(page, at)));
  }
  async function visitPanels(lead, work) {
    const titles = (await page.getByRole("navigation").getByRole("link").allInnerTexts()).map((title) => title.trim());
    for (const title of [...new Set([...Object.keys(work), ...titles])].filter(isWanted)) {
      await time(`${lead}${title}`, () => openPanel(page, title));
      for (const [name, step] of Object.entries(work[title] ?? {})) await time(`${title}: ${name}`, step);
    }
  }

  await time("Connect", () => connectAdapter(page));
  await visitPanels("", PANEL_WORK);
  await button(page, "Disconnect").click();
  for (const name of ["session.log", "support.zip", "session.pcapng"]) {
    await page.reload();
    await time(`Open ${name}`, () => openCapture(page, at(name)).then(() => card(page, "Timeline").waitFor()));
  }
  await visitPanels("A capture in ", {});
  await button(page, "Close").click();
  for (const [name, step] of Object.entries(STATION_WORK)) await time(`Station: ${name}`, step);
  return steps;
}

/** Times each panel in both sizes, over Web Serial and on a capture. */
export async function timePanels(folders, overSerial) {
  const runs = [];
  for (const [index, scale] of SCALES.entries()) {
    const { page } = await overSerial(await crowdedModule(scale));
    page.setDefaultTimeout(120_000);
    runs.push(await timeSteps(page, (name) => join(folders[index], name)));
    await page.goto("about:blank");
  }
  const [small, large] = runs;
  expect([...large.keys()]).toEqual([...small.keys()]);
  return [...large].map(([name, { ms, longestMs }]) => {
    const longest = Math.max(longestMs, small.get(name).longestMs);
    return { name, ms: [small.get(name).ms, ms], longestMs: longest, remark: `longest task ${longest}` };
  });
}
