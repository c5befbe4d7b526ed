/** The milliseconds of the quickest of several runs. */
export async function bestMs(work, runs = 7) {
  const times = [];
  while (times.length < runs) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  return Math.min(...times);
}
