const RUNS = 7;

/** The milliseconds of the quickest of several runs. */
export async function bestMs(work) {
  const times = [];
  while (times.length < RUNS) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  return Math.min(...times);
}
