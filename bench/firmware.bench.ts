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
import { awayFromModule, shareAllCores } from "./own-core.ts";

const CHUNKS = 1000;
/** 133 bytes out and 6 back, at ten bits a byte. */
const LIMIT_MS_PER_CHUNK = (139 * 10 * 1000) / 115_200;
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
async function bareLoop(chunks) {
  const [port] = await navigator.serial.getPorts();
  await port.open({ baudRate: 115_200, bufferSize: 65_536 });
  const [writer, reader] = [port.writable.getWriter(), port.readable.getReader()];
  async function exchange(frame, answerSize) {
    await writer.write(frame);
    for (let heard = 0; heard < answerSize; ) heard += (await reader.read()).value.length;
  }
  const chunk = Uint8Array.of(8, 129, 0, 2, 128, ...new Uint8Array(128));
  await exchange(Uint8Array.of(8, 1, 0, 0, 1), 8);
  await exchange(Uint8Array.of(8, 4, 0, 1, 0, 0, 0, 0), 6);
  for (let count = 0; count < chunks; count++) await exchange(chunk, 6);
  await exchange(Uint8Array.of(8, 0, 0, 3), 6);
  await exchange(Uint8Array.of(8, 1, 0, 0, 0), 4);
  for (const lock of [writer, reader]) lock.releaseLock();
  await port.close();
}

test.afterEach(shareAllCores);

test("wgm dfu against the limit of the line", async () => {
  const folder = mkdtempSync(join(tmpdir(), "wgm-"));
  writeFileSync(join(folder, "app.dfu"), image);
  for (const [cores, start] of Object.entries({ "shared cores": (work) => work(), "its own core": awayFromModule })) {
    for (const transport of ["TCP", "a pseudo-terminal"]) {
      const module = await timedModule();
      const terminal = transport === "TCP" ? undefined : await pseudoTerminal(module.port);
      const { status } = await start(() =>
        wgm(["dfu", join(folder, "app.dfu"), "--yes", "--port", terminal?.path ?? module.url]),
      );
      expect(status).toBe(0);
      console.log(
        `wgm dfu over ${transport}, the module on ${cores}: ${(LIMIT_MS_PER_CHUNK / module.msPerChunk).toFixed(3)} of the limit`,
      );
      await terminal?.close();
      module.close();
    }
  }
  rmSync(folder, { recursive: true });
});

test("the page against a bare loop", async ({ overSerial }) => {
  const module = await timedModule();
  const { page } = await overSerial(module);
  // The browser has started, and may use every core.
  awayFromModule(() => {});
  const source = `(${bareLoop})(${CHUNKS}).then(() => postMessage(0))`;
  await page.evaluate(
    (source) =>
      new Promise((resolve) =>
        new Worker(URL.createObjectURL(new Blob([source]))).addEventListener("message", () => resolve()),
      ),
    source,
  );
  const bare = module.msPerChunk;
  console.log(`bare loop: ${(LIMIT_MS_PER_CHUNK / bare).toFixed(3)} of the limit`);
  for (const blockMs of [0, 5000]) {
    await connectAdapter(page, "Firmware");
    await chooseImage(page, image);
    await startUpdate(page);
    await expect(card(page, "Update")).toContainText("s left");
    await page.evaluate((ms) => {
      for (const end = performance.now() + ms; performance.now() < end; );
    }, blockMs);
    // Polling the page meanwhile would take time from the process that paces the line.
    await page.waitForTimeout(CHUNKS * LIMIT_MS_PER_CHUNK - blockMs);
    await expect(card(page, "Update")).toContainText("The new firmware has booted");
    expect(module.simulator.flash.image).toEqual(image);
    console.log(
      `the page${blockMs ? ", main thread blocked for 5 s" : ""}: ${(bare / module.msPerChunk).toFixed(3)} of the bare loop`,
    );
    await button(page, "Disconnect").click();
  }
});
