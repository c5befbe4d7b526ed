import { expose, served, transferHandlers } from "./stand-ins.ts";

function holdsFile(value, depth = 3) {
  if (value instanceof File) return true;
  if (depth === 0 || !(value?.constructor === Object || Array.isArray(value))) return false;
  return (Array.isArray(value) ? value.slice(0, 1) : Object.values(value)).some((part) => holdsFile(part, depth - 1));
}

// Node's copy of a file has no name. So what holds a file is handed over as it is.
const handedOver = [];
transferHandlers.set("files", {
  canHandle: (value) => holdsFile(value),
  serialize: (value) => [handedOver.push(value) - 1, []],
  deserialize: (index) => handedOver[index],
});

const servedBy = new WeakMap();
export const running = new Set();
let loading;

async function load(url) {
  const module = await import(/* @vite-ignore */ url.pathname);
  if (!servedBy.has(module)) servedBy.set(module, served.pop());
  return servedBy.get(module);
}

/** Runs a worker in this thread. Its messages are still copied, as they are between threads. */
export function Worker(url) {
  const { port1, port2 } = new MessageChannel();
  loading = Promise.resolve(loading).then(async () => expose(await load(url), port2));
  running.add(port1);
  return Object.assign(port1, { terminate: () => running.delete(port1) && port1.close() });
}

/** Comlink opens a port for each function that it passes on. An open port would keep its whole page in memory. */
const ports = [];
const { start } = MessagePort.prototype;
MessagePort.prototype.start = function () {
  ports.push(this);
  start.call(this);
};

export function endWorkers() {
  for (const port of ports.splice(0)) port.close();
  for (const worker of running) worker.terminate();
}
