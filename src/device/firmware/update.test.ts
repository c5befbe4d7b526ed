import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { connected, failureOf, finish, onFakeClock, rig } from "../../../test-support/rig.ts";
import { DEFAULT_LINE } from "../../link/transport.ts";
import { Failure } from "../../protocol/failure.ts";
import { command } from "../../protocol/messages.ts";
import { RESULT } from "../../protocol/results.ts";
import { Random } from "../../simulator/random.ts";
import { connect } from "../connection/connect.ts";
import { imageHash } from "./image.ts";
import { updateFirmware } from "./update.ts";

onFakeClock();

const image = new Random(3).bytes(128 * 3 + 5);
const revision = imageHash(image).slice(0, 8);
const dfuCommands = (traffic) =>
  traffic
    .filter(({ message }) => message?.kind === "command" && message.name.startsWith("dfu"))
    .map(({ message }) => message);

function expectRunningTheImage(simulator) {
  expect(simulator.flash.image).toEqual(image);
  expect(simulator.firmware).toBeDefined();
}

/** Between one set_address and the next, the chunks must be the start of the image, each once. */
function expectNoChunkTwice(traffic) {
  let offset = 0;
  for (const { name, fields } of dfuCommands(traffic)) {
    if (name === "dfu_flash_set_address") offset = 0;
    if (name !== "dfu_flash_upload") continue;
    expect(fields.data).toEqual(image.subarray(offset, offset + 128));
    offset += 128;
  }
}

test("follows the manual's sequence, and gives the version before and after", async () => {
  const { device, simulator, traffic } = await connected();
  const updated = await finish(updateFirmware(device, { image }));
  expect(
    dfuCommands(traffic).map(({ name, fields }) =>
      `${name} ${fields.dfu ?? fields.address ?? fields.data?.length ?? ""}`.trim(),
    ),
  ).toEqual([
    "dfu_reset 1",
    "dfu_flash_set_address 0",
    ...[128, 128, 128, 5].map((size) => `dfu_flash_upload ${size}`),
    "dfu_flash_upload_finish",
    "dfu_reset 0",
  ]);
  expect(updated).toMatchObject({ before: { revision: "simulated" }, after: { revision }, restarts: 0 });
  expectRunningTheImage(simulator);
});

test("restarts the upload from zero when a response is lost", async () => {
  const { device, simulator, traffic } = await connected({ faults: ["drop-response=dfu_flash_upload,skip=2"] });
  expect((await finish(updateFirmware(device, { image }))).restarts).toBe(1);
  expectNoChunkTwice(traffic);
  expectRunningTheImage(simulator);
});

test("gives up after four broken uploads, and says that the module is in its bootloader", async () => {
  const { device, sent } = await connected({ faults: ["drop-response=dfu_flash_upload,times=99"] });
  const failure = await failureOf(updateFirmware(device, { image }));
  expect(failure).toMatchObject({
    message: expect.stringContaining("4 times"),
    advice: expect.stringContaining("stays in its bootloader"),
  });
  expect(sent().filter((name) => name === "dfu_flash_set_address")).toHaveLength(4);
});

const STRIKES = ["drop-response", "late-response", "buffers-full", "refuse", "reboot", "crash", "unplug"];

test.each([...STRIKES, "ignore-reset"])(
  "%s at any step ends in a verified success or in advice, and a second run succeeds",
  async (name) => {
    for (const usb of [[], ["usb-reenumerates"]]) {
      for (let skip = 0; skip < 10; skip++) {
        const { device, simulator, traffic, fault } = await connected({ faults: usb });
        fault(`${name},skip=${skip}`);
        const outcome = await finish(updateFirmware(device, { image }).catch((error) => error));
        expectNoChunkTwice(traffic);
        if (outcome instanceof Failure) {
          expect(outcome.advice).toMatch(simulator.flash.bootable ? /touched|incomplete|whole image/ : /incomplete/);
          simulator.plugIn();
          await vi.advanceTimersByTimeAsync(6000);
          await device.open();
          await finish(updateFirmware(device, { image }));
        }
        expectRunningTheImage(simulator);
      }
    }
  },
);

test("never reports success with other bytes in the flash, whatever the faults", async () => {
  const anyFault = fc.tuple(fc.constantFrom(...STRIKES), fc.nat(20)).map(([name, skip]) => `${name},skip=${skip}`);
  const property = fc.asyncProperty(fc.array(anyFault, { maxLength: 4 }), fc.nat(), async (faults, seed) => {
    const { device, simulator, traffic, fault } = await connected({ seed, faults: ["noise"] });
    faults.forEach(fault);
    const outcome = await finish(updateFirmware(device, { image }).catch((error) => error));
    expectNoChunkTwice(traffic);
    if (!(outcome instanceof Failure)) expect([simulator.flash.image, simulator.flash.bootable]).toEqual([image, true]);
    simulator.unplug();
  });
  await fc.assert(property);
});

test.each([
  ["bootloader", /not been touched/, true],
  ["upload", /stays in its bootloader/, false],
])("cancelled in the %s stage, it says what state the module is in", async (at, words, runs) => {
  const { device, simulator } = await connected();
  const controller = new AbortController();
  const progress = ({ stage, done }) => stage === at && (done > 0 || at === "bootloader") && controller.abort();
  expect(await failureOf(updateFirmware(device, { image }, { signal: controller.signal, progress }))).toMatchObject({
    kind: "cancelled",
    advice: expect.stringMatching(words),
  });
  await vi.advanceTimersByTimeAsync(10_000);
  expect(simulator.firmware !== undefined).toBe(runs);
});

test("recovers a module that is stuck in its bootloader, at 115200 baud although its firmware runs at 460800", async () => {
  const { device, simulator } = rig({ baudRate: 460_800, faults: ["stuck-in-bootloader"] });
  const line = { ...DEFAULT_LINE, baudRate: 460_800 };
  await failureOf(connect(device, line));
  await device.open(line);
  expect(await finish(updateFirmware(device, { image }))).toMatchObject({
    before: undefined,
    after: { revision },
    baudRate: 460_800,
  });
  expectRunningTheImage(simulator);
});

test("follows an image to another baud rate, and sees it boot there", async () => {
  const { device } = await connected({ faults: ["image-changes-baud"] });
  expect(await finish(updateFirmware(device, { image }))).toMatchObject({ after: { revision }, baudRate: 921_600 });
});

test.each([[[]], [["usb-reenumerates"]]])(
  "does not call it a success when the image does not boot (%j)",
  async (faults) => {
    const { device } = await connected({ faults: ["bad-image", ...faults] });
    expect((await failureOf(updateFirmware(device, { image }))).advice).toMatch(/damaged/);
  },
);

test("lets nothing else reach the module meanwhile", async () => {
  const { device, sent } = await connected();
  const others = [];
  await finish(
    updateFirmware(
      device,
      { image },
      { progress: () => others.push(device.call("sme_wifi_on", {}).catch(({ message }) => message)) },
    ),
  );
  expect(new Set(await Promise.all(others))).toEqual(
    new Set(["Nothing else may reach the module during a firmware update."]),
  );
  expect(sent()).not.toContain("sme_wifi_on");
  await finish(device.call("sme_wifi_on", {}));
});

test("refuses a wrong file before anything is sent", async () => {
  const { device, sent } = await connected();
  expect((await failureOf(updateFirmware(device, { image: new Uint8Array() }))).kind).toBe("input");
  expect(sent()).toEqual([]);
});

test("the simulated bootloader enforces 128 bytes and 3.5 s, and then falls into recovery mode", async () => {
  const { device, simulator, events } = await connected();
  const result = async (name, fields) => (await finish(device.send(command(name, fields)))).fields.result;
  await finish(device.run("dfu_reset", { dfu: 1 }, { until: "dfu_boot" }));
  expect(await result("dfu_flash_upload", { data: image.subarray(0, 1) })).toBe(RESULT.wrong_state);
  expect(await result("dfu_flash_set_address", { address: 4 })).toBe(RESULT.invalid_param);
  expect(await result("dfu_flash_set_address", { address: 0 })).toBe(0);
  expect(await result("dfu_flash_upload", { data: image.subarray(0, 129) })).toBe(RESULT.invalid_param);
  await vi.advanceTimersByTimeAsync(3400);
  expect(await result("dfu_flash_upload", { data: image.subarray(0, 128) })).toBe(0);
  await vi.advanceTimersByTimeAsync(4000);
  expect([events("endpoint_syntax_error").length, events("dfu_boot").length]).toEqual([1, 2]);
  simulator.unplug();
  simulator.plugIn();
  expect(simulator.firmware).toBeUndefined();
});
