import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { button, card, connectAdapter, expect, test } from "../e2e/support/console.ts";
import { chooseImage, startUpdate } from "../e2e/support/firmware.ts";
import { wgm } from "../e2e/support/wgm.ts";
import { waitPrecisely } from "../src/cli/simulator-server.ts";
import { Random } from "../src/simulator/random.ts";
import { pseudoTerminal } from "../test-support/pseudo-terminal.ts";
import { servedSimulator } from "../test-support/served-simulator.ts";
import { medianOf, runBareLoop } from "./bare-loop.ts";
import { awayFromModule, shareAllCores } from "./own-core.ts";

const CHUNKS = 500;
const ROUNDS = 3;
/** 133 bytes out and 6 back, at ten bits a byte. */
const LIMIT_MS_PER_CHUNK = (139 * 10 * 1000) / 115_200;
/** Each frame of an upload, with the size of its answer: into the bootloader, the address, the chunks and the finish. */
const BARE_STEPS = [
  ["0801000001", 8],
  ["0804000100000000", 6],
  ...Array(CHUNKS).fill([`0881000280${"00".repeat(128)}`, 6]),
  ["08000003", 6],
];
const RESTART = ["0801000000", 4];
const image = new Random(1).bytes(CHUNKS * 128);

/** A paced module that times each upload itself, from its first chunk to its finish. */
async function timedModule() {
  const module = await servedSimulator({ paced: true, wait: waitPrecisely });
  const { simulator } = module;
  const command = simulator.command.bind(simulator);
  let first;
  simulator.command = (port, message) => {
    if (message.name === "dfu_flash_set_address") first = undefined;
    if (message.name === "dfu_flash_upload") first ??= performance.now();
    if (message.name === "dfu_flash_upload_finish") module.msPerChunk = (performance.now() - first) / CHUNKS;
    command(port, message);
  };
  return module;
}

/** Runs in a worker of the page: the same upload, with nothing but a write and a read for each chunk. */
async function bareLoop(steps) {
  const [port] = await navigator.serial.getPorts();
  await port.open({ baudRate: 115_200, bufferSize: 65_536 });
  const [writer, reader] = [port.writable.getWriter(), port.readable.getReader()];
  for (const [frame, answerSize] of steps.map(([hex, size]) => [Uint8Array.fromHex(hex), size])) {
    await writer.write(frame);
    for (let heard = 0; heard < answerSize; ) heard += (await reader.read()).value.length;
  }
  for (const lock of [writer, reader]) lock.releaseLock();
  await port.close();
}

test.afterEach(shareAllCores);

/** Has a host upload to a new module, and gives that module. */
async function uploadOver(transport, host) {
  const module = await timedModule();
  const terminal = transport === "TCP" ? undefined : await pseudoTerminal(module.port);
  await host(terminal?.path, module);
  await terminal?.close();
  module.close();
  return module;
}

test("wgm dfu against the limit of the line, and against a bare loop", async () => {
  const folder = mkdtempSync(join(tmpdir(), "wgm-"));
  writeFileSync(join(folder, "app.dfu"), image);
  for (const [cores, start] of Object.entries({ "shared cores": (work) => work(), "its own core": awayFromModule })) {
    for (const transport of ["TCP", "a pseudo-terminal"]) {
      const rounds = [];
      while (rounds.length < ROUNDS) {
        const ours = await uploadOver(transport, async (path, { url }) => {
          const { status } = await start(() => wgm(["dfu", join(folder, "app.dfu"), "--yes", "--port", path ?? url]));
          expect(status).toBe(0);
        });
        const bare = await uploadOver(transport, (path, { port }) =>
          start(() => runBareLoop(BARE_STEPS, path ?? port)),
        );
        rounds.push([ours.msPerChunk, bare.msPerChunk]);
      }
      const share = (side) => medianOf(rounds.map((round) => LIMIT_MS_PER_CHUNK / round[side])).toFixed(3);
      const ownMs = medianOf(rounds.map(([ours, bare]) => ours - bare)).toFixed(2);
      console.log(
        `over ${transport}, the module on ${cores}: wgm dfu ${share(0)} of the limit, a bare loop ${share(1)}; ${ownMs} ms a chunk are ours`,
      );
    }
  }
  rmSync(folder, { recursive: true });
});

test("the page against a bare loop", async ({ overSerial }) => {
  const module = await timedModule();
  const { page } = await overSerial(module);
  // The browser has started, and may use every core.
  awayFromModule(() => {});
  const block = (ms) =>
    page.evaluate((ms) => {
      for (const end = performance.now() + ms; performance.now() < end; );
    }, ms);

  async function timeBareLoop(blockMs) {
    await page.evaluate(
      (source) => {
        const worker = new Worker(URL.createObjectURL(new Blob([source])));
        window.uploaded = new Promise((resolve) => worker.addEventListener("message", () => resolve()));
      },
      `(${bareLoop})(${JSON.stringify([...BARE_STEPS, RESTART])}).then(() => postMessage(0))`,
    );
    await page.waitForTimeout(1000);
    await block(blockMs);
    await page.evaluate("window.uploaded");
    return module.msPerChunk;
  }

  async function timeConsole(blockMs) {
    await connectAdapter(page, "Firmware");
    await chooseImage(page, image);
    await startUpdate(page);
    await expect(card(page, "Update")).toContainText("s left");
    await block(blockMs);
    // Polling the page meanwhile would take time from the process that paces the line.
    await page.waitForTimeout(CHUNKS * LIMIT_MS_PER_CHUNK - blockMs);
    await expect(card(page, "Update")).toContainText("The new firmware has booted");
    expect(module.simulator.flash.image).toEqual(image);
    await button(page, "Disconnect").click();
    return module.msPerChunk;
  }

  for (const blockMs of [0, 3000]) {
    const rounds = [];
    while (rounds.length < ROUNDS) rounds.push([await timeBareLoop(blockMs), await timeConsole(blockMs)]);
    const ofBare = medianOf(rounds.map(([bare, ours]) => bare / ours)).toFixed(3);
    const ofLimit = medianOf(rounds.map(([bare]) => LIMIT_MS_PER_CHUNK / bare)).toFixed(3);
    console.log(
      `the page${blockMs ? ", main thread blocked for 3 s" : ""}: ${ofBare} of the bare loop, which reaches ${ofLimit} of the limit`,
    );
  }
});
