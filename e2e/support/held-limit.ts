import { expect } from "./console.ts";

/**
 * Runs `work` while a time limit of the page's simulator, known by its length, cannot run out. So the test need not be
 * as quick as the module wants its user to be.
 */
export async function withLimitHeld(page, limitMs, work) {
  const [worker] = page.workers();
  await worker.evaluate((limitMs) => {
    const { setTimeout } = self;
    let held = 0;
    self.setTimeout = (run, ms, ...rest) => {
      if (ms === limitMs) held++;
      return setTimeout(run, ms === limitMs ? 3_600_000 : ms, ...rest);
    };
    self.releaseLimit = () => {
      self.setTimeout = setTimeout;
      return held;
    };
  }, limitMs);
  await work();
  expect(await worker.evaluate(() => self.releaseLimit()), `timers of ${limitMs} ms`).toBeGreaterThan(0);
}
