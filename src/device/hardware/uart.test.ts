import { expect, test } from "vitest";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { pause } from "../../link/time.ts";
import { sayHello } from "../system/hello.ts";
import { reset } from "../system/reset.ts";
import { carriesLink } from "./link-uart.ts";
import { configureUart, readUart } from "./uart.ts";

onFakeClock();

const FAST = { rate: 460800, dataBits: 8, stopBits: 1, parity: "odd", flow: "none" };

test("reads back the other UART's true rate and its parity, and leaves the link alone", async () => {
  const { device, events } = await connected();
  expect((await finish(readUart(device, 1))).rate).toBe(115384);
  const found = await finish(configureUart(device, { ...FAST, id: 1, dataBits: 9 }));
  expect(found).toEqual({ ...FAST, rate: 461538, dataBits: 9 });
  expect(events("hardware_uart_conf").at(-1).parity).toBe(2);
  expect(device.link.serialSettings.baudRate).toBe(115200);
});

test.each([[[]], [["drop-response=hardware_uart_conf_set"]], [["ignore-reset"]], [["usb-reenumerates"]]])(
  "follows its own link twice, and a reset finds the built rate again, with faults %j",
  async (faults) => {
    const { device } = await connected({ faults });
    await finish(configureUart(device, { ...FAST, id: 0, rate: 9600, parity: "even" }));
    await finish(configureUart(device, { ...FAST, id: 0 }));
    expect(device.link.serialSettings).toMatchObject({ baudRate: 460800, parity: "odd" });
    await finish(reset(device));
    expect(device.link.serialSettings).toMatchObject({ baudRate: 115200, parity: "none" });
    expect(device.state.storedKeys.keys).toHaveProperty("1");
  },
);

test("a reset finds a module that has already gone back to its built rate", async () => {
  const { device, simulator } = await connected();
  await finish(configureUart(device, { ...FAST, id: 0 }));
  simulator.reset();
  await finish(pause(1000));
  await finish(reset(device));
  expect(device.state.identity.firmware).toBeDefined();
});

test("refuses nine data bits on its own link, and sends nothing", async () => {
  const { device, sent } = await connected();
  expect((await failureOf(configureUart(device, { ...FAST, id: 0, dataBits: 9 }))).kind).toBe("input");
  expect(sent()).toEqual([]);
});

test("goes back when the module does not make the change", async () => {
  const { device, simulator } = await connected();
  simulator.firmware.commands.hardware_uart_conf_set = () => {};
  expect((await failureOf(configureUart(device, { ...FAST, id: 0 }))).message).toContain("went back");
  expect(device.link.serialSettings.baudRate).toBe(115200);
});

test("waits at the built rate when the divider misses the new one", async () => {
  const { device, simulator } = await connected();
  expect((await failureOf(configureUart(device, { ...FAST, id: 0, rate: 5_000_000 }))).advice).toContain(
    "reset button",
  );
  simulator.reset();
  await finish(pause(1000));
  await expect(finish(sayHello(device))).resolves.toBeTypeOf("number");
});

test("with two UARTs in BGAPI mode, finds out by trying which one is its own", async () => {
  const { device, simulator } = await connected();
  const second = device.state.endpoints.table.find(({ endpoint }) => endpoint === 1);
  for (const [id, baudRate] of [
    [1, 115200],
    [0, 460800],
  ]) {
    await finish(configureUart(device, { ...FAST, id: 1, rate: 115200, parity: "none" }));
    simulator.firmware.emit("endpoint_status", { ...second, streaming: 0 });
    await finish(pause(10));
    expect(carriesLink(device.state, device.link.serialSettings, id)).toBe("maybe");
    await finish(configureUart(device, { ...FAST, id }));
    expect(device.link.serialSettings.baudRate).toBe(baudRate);
  }
});

test("a reset stays on the line of a new image that was heard to boot", async () => {
  const { device, simulator } = await connected();
  await finish(configureUart(device, { ...FAST, id: 0, parity: "none" }));
  simulator.flash.baudRate = 460800;
  simulator.reset();
  await finish(pause(1000));
  await finish(reset(device));
  expect(device.link.serialSettings.baudRate).toBe(460800);
});

test("a reset finds the built rate again, also if the link was changed through an exclusive handle", async () => {
  const { device, simulator } = await connected();
  await finish(device.exclusively("a test", (own) => configureUart(own, { ...FAST, id: 0 })));
  await finish(reset(device));
  expect([device.link.serialSettings.baudRate, simulator.uart.baudRate]).toEqual([115200, 115200]);
});
