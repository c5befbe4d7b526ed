import { card, connectAdapter, expect, frames, test } from "../e2e/support/console.ts";

const SEARCHES = ["timestamp=1", "no-such-word", "88 08 06", "-interrupt"];

/** Runs in the page: the gaps between animation frames while the list is scrolled, or the search is changed. */
async function frameGaps(searches) {
  const list = document.querySelector("[role=listbox]");
  const search = document.querySelector("[type=search]");
  const type = (text) => {
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(search, text);
    search.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const gaps = [];
  let last = await new Promise(requestAnimationFrame);
  for (let frame = 0; frame < 240; frame++) {
    if (!searches) list.scrollTop = list.scrollHeight * ((frame * 0.381966) % 1);
    else if (frame % 30 === 0) type(searches[(frame / 30) % searches.length]);
    const time = await new Promise(requestAnimationFrame);
    gaps.push(time - last);
    last = time;
  }
  type("");
  gaps.sort((a, b) => a - b);
  return { mean: gaps.reduce((sum, gap) => sum + gap) / gaps.length, worst: gaps.at(-1) };
}

test("the traffic drawer, full against nearly empty", async ({ overSerial }) => {
  const { page, modules } = await overSerial({});
  await connectAdapter(page);
  const results = [];
  let timestamp = 0;
  for (const count of [2000, 200_000]) {
    for (; timestamp < count; timestamp++)
      modules[0].simulator.firmware.emit("hardware_interrupt", { interrupts: 1, timestamp });
    await expect(card(page, "Traffic")).toContainText(count === 2000 ? /2,\d{3} rows/ : "dropped");
    await expect(frames(page).first()).toBeVisible();
    results.push({ scrolling: await page.evaluate(frameGaps), filtering: await page.evaluate(frameGaps, SEARCHES) });
  }
  for (const work of ["scrolling", "filtering"]) {
    const [few, full] = results.map((result) => result[work]);
    console.log(
      `${work}: mean frame time at 200,000 rows is ${(full.mean / few.mean).toFixed(2)} times that at 2,000 (${full.mean.toFixed(1)} ms, worst ${full.worst.toFixed(0)} ms)`,
    );
  }
});
