import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "@playwright/test";
import { build } from "vite";
import { openSerialBrowser } from "../e2e/support/serial-browser.ts";
import { pageHandler } from "../src/cli/page-server.ts";
import { waitPrecisely } from "../src/cli/simulator-server.ts";
import { servedSimulator } from "../test-support/served-simulator.ts";

const TRIPS = 150;
const ROUNDS = 25;
const FOLDER = `${process.cwd()}/test-results/driver`;

/** Each names two loops of `driver/driver.ts`. */
const RATIOS = [
  ["ours from the page, against a bare loop inside a worker", "oursFromPage", "bareInWorker"],
  ["the hop alone: a bare loop from the page, against one inside a worker", "bareFromPage", "bareInWorker"],
  ["ours against a bare loop, both from the page", "oursFromPage", "bareFromPage"],
  ["ours against a bare loop, both inside a worker", "oursInWorker", "bareInWorker"],
];

const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];

/** The machine's speed drifts, so a loop is held against the other one in the same round. */
function compare(rounds, loops) {
  const [times, bases] = loops.map((loop) => rounds.map((round) => round[loop]));
  const ratios = times.map((ms, round) => ms / bases[round]);
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) => quantile(ratios, share).toFixed(2));
  const [ms, against] = [times, bases].map((values) => quantile(values, 0.5).toFixed(2));
  return `${median} times (quartiles ${low} and ${high}; ${ms} ms against ${against} ms)`;
}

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
    const rounds = [];
    while (rounds.length < ROUNDS) rounds.push(await page.evaluate((trips) => window.timeLoops(trips), TRIPS));
    console.log(paced ? "at 115200 baud:" : "with no time on the wire:");
    for (const [label, ...loops] of RATIOS) console.log(`  ${label}: ${compare(rounds, loops)}`);
    await close();
    module.close();
  }
  server.close();
});
