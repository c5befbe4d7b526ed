import { expect, test, vi } from "vitest";
import { FakeSerial } from "../../test-support/fake-serial.ts";
import { onFakeClock } from "../../test-support/rig.ts";
import { PortHistory } from "../link/port-history.ts";
import { Simulator } from "../simulator/simulator.ts";
import { announceOpen } from "./tab-lock.ts";

onFakeClock();

/** Web Locks, as far as shared locks go. */
function sharedLocks() {
  const held = new Set();
  return {
    query: async () => ({ held: [...held] }),
    async request(name, _options, work) {
      const lock = { name };
      held.add(lock);
      await work();
      held.delete(lock);
    },
  };
}

test("keeps another tab from the open port and from no other, when the two change places", async () => {
  const otherTab = await import("./tab-lock.ts?other-tab");
  const [serial, locks, open, free] = [new FakeSerial(), sharedLocks(), new Simulator(), new Simulator()];
  async function refused() {
    await vi.advanceTimersByTimeAsync(0);
    const ports = await serial.getPorts();
    const tries = [open, free].map((module) => otherTab.refuseIfOpenElsewhere(serial.portOf(module), ports, locks));
    return (await Promise.allSettled(tries)).map(({ status }) => status === "rejected");
  }
  serial.plugIn(open, 0);
  serial.plugIn(free, 1);
  const end = announceOpen(serial.portOf(open), PortHistory.of(serial), locks);
  expect(await refused()).toEqual([true, false]);
  free.unplug();
  serial.plugIn(free, 0);
  expect(await refused()).toEqual([true, false]);
  end();
  expect(await refused()).toEqual([false, false]);
});
