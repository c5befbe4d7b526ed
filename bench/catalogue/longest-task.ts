const CATEGORIES = ["devtools.timeline", "disabled-by-default-devtools.timeline", "v8.execute"];

/** Playwright searches the page on the page's own thread. A task is the page's if it runs the page's code, or draws it. */
const isOfPage = ({ name, args }) =>
  name === "PrePaint" ||
  name === "v8.evaluateModule" ||
  (name === "FunctionCall" && args.data.url?.includes("/assets/"));

/**
 * Runs a step, and gives its time and the longest task of the page's main thread. That task is counted in processor time,
 * because the simulator, the worker and the drawing take the same two cores away from it.
 */
export async function withLongestTask(page, step) {
  const session = await page.context().newCDPSession(page);
  const events = [];
  session.on("Tracing.dataCollected", ({ value }) => events.push(...value));
  await session.send("Tracing.start", { traceConfig: { includedCategories: CATEGORIES } });
  const start = performance.now();
  await step();
  await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn))));
  const ms = performance.now() - start;
  const complete = new Promise((resolve) => session.once("Tracing.tracingComplete", resolve));
  await session.send("Tracing.end");
  await complete;
  await session.detach();
  const thread = events.find(({ name }) => name === "PrePaint")?.tid;
  const onThread = events.filter(({ tid }) => tid === thread);
  const within = (task) => onThread.filter(({ ts }) => ts >= task.ts && ts <= task.ts + task.dur);
  const longest = onThread
    .filter(({ name, tdur }) => name === "RunTask" && tdur)
    .sort((one, other) => other.tdur - one.tdur)
    .find((task) => within(task).some(isOfPage));
  return { ms, longestMs: Math.round((longest?.tdur ?? 0) / 1000) };
}
