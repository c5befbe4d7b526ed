import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "@playwright/test";
import { build } from "vite";
import { openSerialBrowser } from "../e2e/support/serial-browser.ts";
import { pageHandler } from "../src/cli/page-server.ts";
import { waitPrecisely } from "../src/cli/simulator-server.ts";
import { servedSimulator } from "../test-support/served-simulator.ts";

const TRIPS = 300;
const ROUNDS = 5;
const FOLDER = `${process.cwd()}/test-results/driver`;

/** Runs in a worker: a write and a read for each command, and nothing else. */
async function bareLoop(trips) {
  const [port] = await navigator.serial.getPorts();
  await port.open({ baudRate: 115_200, bufferSize: 65_536 });
  const [writer, reader] = [port.writable.getWriter(), port.readable.getReader()];
  const start = performance.now();
  for (let trip = 0; trip < trips; trip++) {
    await writer.write(Uint8Array.of(8, 4, 13, 1, 0x40, 0xe2, 1, 0));
    for (let heard = 0; heard < 11; ) heard += (await reader.read()).value.length;
  }
  const ms = performance.now() - start;
  for (const lock of [writer, reader]) lock.releaseLock();
  await port.close();
  return ms / trips;
}

/** Runs in the page: the same command, from the main thread through the worker, the link, the mirror and the log. */
async function throughTheWorker(trips) {
  await window.connect();
  const start = performance.now();
  for (let trip = 0; trip < trips; trip++)
    await window.session.run("send", { kind: "command", name: "util_itoa", fields: { value: 123_456 } });
  const ms = performance.now() - start;
  await window.session.disconnect();
  return ms / trips;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

test("a command's round trip, against a bare loop", async () => {
  await build({
    root: "bench/driver",
    configFile: false,
    logLevel: "error",
    worker: { format: "es" },
    build: { outDir: FOLDER, emptyOutDir: true },
  });
  const server = createServer(pageHandler(FOLDER)).listen(0, "127.0.0.1");
  await once(server, "listening");
  for (const paced of [true, false]) {
    // The module answers at once. A real one takes 17 ms or more, which would hide the console's share.
    const module = await servedSimulator({ paced, speed: 1e6, wait: waitPrecisely });
    const { page, close } = await openSerialBrowser(`http://127.0.0.1:${server.address().port}/`, [module.port]);
    await page.evaluate((source) => {
      const worker = new Worker(URL.createObjectURL(new Blob([source])));
      window.bare = (trips) =>
        new Promise((resolve) => {
          worker.onmessage = ({ data }) => resolve(data);
          worker.postMessage(trips);
        });
    }, `onmessage = async ({ data }) => postMessage(await (${bareLoop})(data))`);
    const [bare, ours] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      bare.push(await page.evaluate((trips) => window.bare(trips), TRIPS));
      ours.push(await page.evaluate(throughTheWorker, TRIPS));
    }
    console.log(
      `${paced ? "at 115200 baud" : "with no time on the wire"}: ${(median(ours) / median(bare)).toFixed(2)} times the bare loop (${median(ours).toFixed(2)} ms against ${median(bare).toFixed(2)} ms)`,
    );
    await close();
    module.close();
  }
  server.close();
});
