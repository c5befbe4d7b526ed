/** Blocks the page's worker for good, as an endless loop would, but without using the processor. */
export function hangWorker(page) {
  return page.workers()[0].evaluate(() => {
    // A page that is not isolated gets shared memory only from WebAssembly.
    const { buffer } = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
    setTimeout(() => Atomics.wait(new Int32Array(buffer), 0, 0), 50);
  });
}
