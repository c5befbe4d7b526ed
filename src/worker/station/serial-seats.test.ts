import { afterEach, expect, test, vi } from "vitest";
import { DEFAULT_LINE } from "../../link/transport.ts";
import { SerialSeats } from "./serial-seats.ts";

afterEach(() => vi.unstubAllGlobals());

test("follows identical adapters as they come and go, and gives none to two seats", async () => {
  const adapter = () => ({ getInfo: () => ({ usbVendorId: 0x10c4, usbProductId: 0xea60 }), open: vi.fn() });
  const [first, second, returned, third] = [adapter(), adapter(), adapter(), adapter()];
  let ports = [first, second];
  const serial = Object.assign(new EventTarget(), { getPorts: async () => ports });
  vi.stubGlobal("navigator", { serial });
  const added = [];
  const seats = new SerialSeats((name) => added.push(name));
  async function become(event, ...present) {
    ports = present;
    serial.dispatchEvent(new Event(event));
    await serial.getPorts();
    return [...seats.all.values()].map(({ port }) => ports.indexOf(port));
  }
  await seats.refresh();

  ports = [second];
  await expect(seats.all.get("Port 1").open({}, DEFAULT_LINE)).rejects.toThrow("not there");
  expect(second.open).not.toHaveBeenCalled();
  expect(await become("disconnect", second)).toEqual([-1, 0]);
  expect(await become("connect", second, returned)).toEqual([1, 0]);
  expect(await become("connect", third, second, returned)).toEqual([2, 1, 0]);
  expect(added).toEqual(["Port 1", "Port 2", "Port 3"]);
});
