import { button, card, connectAdapter, expect, test } from "../e2e/support/console.ts";
import { concat } from "../src/protocol/bytes.ts";
import { encode } from "../src/protocol/codec.ts";
import { heapMeter } from "./heap.ts";
import { realisticMix } from "./realistic-mix.ts";

const BYTES_PER_SECOND = 600_000;
const SECONDS = 60;

test("600 kB/s of events into the page", async ({ overSerial }) => {
  const { page, modules } = await overSerial({});
  const events = realisticMix()
    .filter(({ kind }) => kind === "event")
    .map(encode);
  let sent = 0;

  /** Gives how long after the last byte the page had every frame. */
  async function flood(seconds) {
    const start = performance.now();
    for (let bytes = 0; bytes < BYTES_PER_SECOND * seconds; await new Promise((resolve) => setTimeout(resolve, 4))) {
      const burst = [];
      while (bytes < (BYTES_PER_SECOND * (performance.now() - start)) / 1000) {
        burst.push(events[sent++ % events.length]);
        bytes += burst.at(-1).length;
      }
      modules[0].simulator.emitRaw(concat(burst));
    }
    const end = performance.now();
    await expect(card(page, "Traffic")).toContainText(
      `200,000 rows${(sent - 200_000).toLocaleString("en")} oldest dropped`,
    );
    return performance.now() - end;
  }

  await connectAdapter(page);
  await button(page, "Clear the log").click();
  await button(page.getByRole("dialog"), "Clear").click();
  await page.evaluate(() => {
    window.longTasks = [];
    new PerformanceObserver((list) =>
      window.longTasks.push(...list.getEntries().map(({ duration }) => duration)),
    ).observe({ type: "longtask" });
  });
  const lag = await flood(SECONDS);
  const longTasks = await page.evaluate("window.longTasks");
  console.log(
    `all ${sent} frames arrived, the last ${lag.toFixed(0)} ms after it was sent; main-thread tasks over 50 ms: ${longTasks.length} (longest ${Math.max(0, ...longTasks)} ms)`,
  );
  const measure = await heapMeter(page);
  const full = await measure();
  await flood(SECONDS);
  const later = await measure();
  for (const part of ["page", "worker"])
    console.log(
      `${part}: memory after 120 s is ${(later[part] / full[part]).toFixed(2)} times that after 60 s (${later[part].toFixed(0)} MB)`,
    );
  await page.getByLabel("Kind of frame").selectOption("Problems");
  await expect(card(page, "Traffic")).toContainText("0 of 200,000");
});
