import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished, test as vitestTest } from "vitest";
import { parseFault } from "../../../src/simulator/faults.ts";
import { Simulator } from "../../../src/simulator/simulator.ts";
import { FRAME_MS, pass, resetDate, until } from "./clock.ts";
import { expect } from "./expect.ts";
import { Page } from "./page.ts";
import { SITE } from "./window.ts";

// What `../in-chromium.ts` gives in Chromium, for a page that runs in this process and on the fake clock.

export { expect };

async function plugIn(page, wanted) {
  const simulators = wanted.map(
    ({ faults = [], ...options }) => new Simulator({ speed: 40, ...options, faults: faults.map(parseFault) }),
  );
  const changing = (change) => () => Promise.resolve(change()).then(() => pass(FRAME_MS));
  const adapters = simulators.map((simulator) => ({
    plugIn: changing(() => page.serial.plugIn(simulator)),
    unplug: changing(() => simulator.unplug()),
  }));
  for (const adapter of adapters) await adapter.plugIn();
  return { page, adapters, modules: simulators.map((simulator) => ({ simulator })) };
}

const folder = mkdtempSync(join(tmpdir(), "wgm-panels-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

/** By the path of the test file. */
const preparations = new Map();
const thisFile = () => globalThis.__vitest_worker__.filepath;

export function test(name, body) {
  vitestTest(name, async () => {
    const page = new Page();
    onTestFinished(() => page.close());
    resetDate();
    await page.open();
    const fixtures = { page, site: SITE, context: page.context(), overSerial: (...wanted) => plugIn(page, wanted) };
    await preparations.get(thisFile())?.(fixtures);
    await body(fixtures, { outputPath: (name) => join(folder, name) });
    expect(page.errors).toEqual([]);
  });
}

Object.assign(test, {
  beforeEach: (prepare) => preparations.set(thisFile(), prepare),
  slow() {},
  step: (_name, work) => work(),
});

export async function download(page, control) {
  await control.click();
  await until(() => page.downloads[0][0]);
  const [name, blob] = page.downloads.shift();
  return Object.assign(Buffer.from(await blob.arrayBuffer()), { name });
}

/** An action takes one frame of simulated time, so no limit runs out meanwhile. */
export const withLimitHeld = (_page, _limitMs, work) => work();
