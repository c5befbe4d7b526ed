import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { imageHash } from "../../src/device/firmware/image.ts";
import { Random } from "../../src/simulator/random.ts";
import { HAS_SOCAT, pseudoTerminal } from "../../test-support/pseudo-terminal.ts";
import { runWgm } from "../../test-support/run-wgm.ts";
import { scratchFile, simulated } from "../support/simulated.ts";
import { pressCtrlC, spawnWgm, wgm } from "../support/wgm.ts";

const image = new Random(1).bytes(20_001);

test.skipIf(!HAS_SOCAT)("loads the exact bytes over a pseudo-terminal, through a restart (needs socat)", async () => {
  const { simulator, port } = await simulated({ faults: ["reboot=dfu_flash_upload,skip=50"] });
  const terminal = await pseudoTerminal(port);
  onTestFinished(terminal.close);
  const { status, rows } = await wgm([
    "dfu",
    scratchFile("app.dfu", image),
    "--yes",
    "--json",
    "--port",
    terminal.path,
  ]);
  expect([status, rows()]).toMatchObject([
    0,
    [
      {
        sha256: imageHash(image),
        restarts: 1,
        before: { revision: "simulated" },
        after: { revision: imageHash(image).slice(0, 8) },
      },
    ],
  ]);
  expect(simulator.flash.image).toEqual(image);
});

test("explains a Ctrl-C, and then recovers the module from its bootloader", async () => {
  const { simulator, url } = await simulated({ faults: ["drop-response=dfu_flash_upload,skip=9"] });
  const args = ["dfu", scratchFile("app.dfu", image), "--yes", "--port", url];
  const child = spawnWgm(args);
  let said = "";
  child.stderr.on("data", (text) => {
    said += text;
  });
  // At the chunk that gets no answer, so that the upload is neither over nor yet to begin.
  const command = simulator.command.bind(simulator);
  simulator.command = (port, message) => {
    command(port, message);
    if (simulator.faults.names.length > 0) return;
    delete simulator.command;
    pressCtrlC(child);
  };
  expect((await once(child, "close"))[0]).toBe(1);
  expect(said).toMatch(/Sending the image.*stays in its bootloader/s);
  expect((await runWgm(args)).status).toBe(0);
  expect(simulator.flash.image).toEqual(image);
});
