/** Measures the page's and its workers' live memory and event listeners, through the browser's debugging protocol. */
export async function heapMeter(page) {
  const session = await page.context().newCDPSession(page);
  const workers = new Set();
  const answers = new Map();
  let lastId = 0;
  session.on(
    "Target.attachedToTarget",
    ({ sessionId, targetInfo }) => targetInfo.type === "worker" && workers.add(sessionId),
  );
  session.on("Target.detachedFromTarget", ({ sessionId }) => workers.delete(sessionId));
  session.on("Target.receivedMessageFromTarget", ({ message }) => {
    const { id, result } = JSON.parse(message);
    answers.get(id)?.(result);
  });
  await session.send("Target.setAutoAttach", { autoAttach: true, waitForDebuggerOnStart: false, flatten: false });

  const inWorker = (sessionId) => (method) =>
    new Promise((resolve) => {
      answers.set(++lastId, resolve);
      session.send("Target.sendMessageToTarget", { sessionId, message: JSON.stringify({ id: lastId, method }) });
    });

  async function megabytes(send) {
    await send("HeapProfiler.collectGarbage");
    const { usedSize, backingStorageSize = 0 } = await send("Runtime.getHeapUsage");
    return (usedSize + backingStorageSize) / 1e6;
  }

  return async () => ({
    page: await megabytes((method) => session.send(method)),
    worker: await megabytes(inWorker([...workers].at(-1))),
    listeners: (await session.send("Memory.getDOMCounters")).jsEventListeners,
  });
}

/** The megabytes of the page's heap that are the engine's compiled code, which grows as functions become hot. */
export async function compiledCode(page) {
  const session = await page.context().newCDPSession(page);
  const chunks = [];
  session.on("HeapProfiler.addHeapSnapshotChunk", ({ chunk }) => chunks.push(chunk));
  await session.send("HeapProfiler.takeHeapSnapshot");
  await session.detach();
  const { snapshot, nodes } = JSON.parse(chunks.join(""));
  const { node_fields: fields, node_types: types } = snapshot.meta;
  const [type, size] = [fields.indexOf("type"), fields.indexOf("self_size")];
  let bytes = 0;
  for (let node = 0; node < nodes.length; node += fields.length)
    if (types[type][nodes[node + type]] === "code") bytes += nodes[node + size];
  return bytes / 1e6;
}
