import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { hex } from "../../test-support/frames.ts";
import { failureOf, finish, onFakeClock, rig } from "../../test-support/rig.ts";
import { toHex } from "../protocol/bytes.ts";
import { command } from "../protocol/messages.ts";
import { printable } from "../protocol/text.ts";
import { Link } from "./link.ts";
import { portLost } from "./transport.ts";

onFakeClock();

const HELLO = command("system_hello", {});
const WIFI_ON = command("sme_wifi_on", {});
const itoa = (value) => command("util_itoa", { value });

/** A link whose module is played by the test. */
async function scripted(write = async () => {}) {
  const written = [];
  let receiver;
  const link = new Link({
    open: async (given) => {
      receiver = given;
    },
    write: (bytes) => written.push(toHex(bytes)) && write(),
    close: async () => {},
  });
  await link.open();
  return { link, written, hear: (text) => receiver.data(hex(text)), lose: () => receiver.lost(portLost()) };
}

test("holds the next command back until the first is answered", async () => {
  const { link, written, hear } = await scripted();
  const first = link.send(HELLO);
  link.send(WIFI_ON);
  expect(written).toEqual(["08000102"]);
  hear("08000102");
  expect((await first).name).toBe("system_hello");
  expect(written).toEqual(["08000102", "08000300"]);
});

test("does not give a command a script's response", async () => {
  const { link, hear } = await scripted();
  const sent = link.send(WIFI_ON);
  hear("08030500000001 080203008101");
  expect((await sent).fields).toEqual({ result: 0x181 });
});

test("does not answer a command with a response that arrived before it was sent", async () => {
  const { link, hear } = await scripted();
  link.send(HELLO);
  const second = link.send(WIFI_ON);
  hear("08000102 080203000000");
  expect((await failureOf(second)).kind).toBe("silent");
});

test("does not give a late response to the next command of the same name", async () => {
  const { device } = rig({ faults: ["late-response=util_itoa"] });
  await device.open();
  expect((await failureOf(device.link.send(itoa(1)))).message).toContain("did not answer util_itoa");
  expect(printable((await finish(device.link.send(itoa(2)))).fields.string)).toBe("2");
});

test("under any mix of lost, late and cancelled commands, each gets its own answer or none", async () => {
  const step = fc.record({
    fault: fc.constantFrom("", "", "drop-response=util_itoa", "late-response"),
    cancel: fc.boolean(),
  });
  const property = fc.asyncProperty(fc.array(step, { maxLength: 8 }), fc.nat(), async (steps, seed) => {
    const { device, simulator, fault } = rig({ seed, faults: ["noise", "talkative-script"] });
    await device.open();
    for (const [value, step] of steps.entries()) {
      if (step.fault) fault(step.fault);
      const controller = new AbortController();
      const sent = device.link.send(itoa(value), controller).then(
        ({ fields }) => printable(fields.string),
        ({ kind }) => kind,
      );
      if (step.cancel) controller.abort();
      expect([String(value), "silent", "cancelled"]).toContain(await finish(sent));
    }
    for (const name of simulator.faults.names) simulator.faults.clear(name);
    await vi.advanceTimersByTimeAsync(30_000);
    expect(printable((await finish(device.link.send(itoa(-1)))).fields.string)).toBe("-1");
  });
  await fc.assert(property);
});

test("fails a command at once on a syntax error, with its code", async () => {
  const { link, hear } = await scripted();
  const sent = link.send(HELLO);
  hear("88030500840100");
  await expect(sent).rejects.toMatchObject({ kind: "refused", code: 0x184 });
});

test("fails a command at once when the module boots instead", async () => {
  const { link, hear } = await scripted();
  const sent = link.send(HELLO);
  hear("8804000001000000");
  await expect(sent).rejects.toMatchObject({ kind: "rebooted" });
});

test("does not wait for a response to a reset", async () => {
  const { link } = await scripted();
  expect(await link.send(command("system_reset", { dfu: 0 }))).toBeUndefined();
});

test("never sends a cancelled command, and keeps the line for one in flight", async () => {
  const { link, written, hear } = await scripted();
  const controller = new AbortController();
  const both = Promise.allSettled([link.send(HELLO, controller), link.send(itoa(1), controller)]);
  link.send(WIFI_ON);
  controller.abort();
  expect((await both).map(({ reason }) => reason.kind)).toEqual(["cancelled", "cancelled"]);
  expect(written).toEqual(["08000102"]);
  hear("08000102");
  expect(written).toEqual(["08000102", "08000300"]);
});

test.each([
  ["080203000000", 2],
  ["080203008101", 1],
  ["88030500840100", 1],
])("sends a chained command only after a success (%s)", async (answer, count) => {
  const { link, written, hear } = await scripted();
  Promise.allSettled([link.send(WIFI_ON), link.send(HELLO, { chained: true })]);
  hear(answer);
  expect(written).toHaveLength(count);
});

test("finds a response behind a false header after a short silence", async () => {
  const { link, hear } = await scripted();
  const start = Date.now();
  const sent = link.send(HELLO);
  hear("88ff050101fd 08000102");
  await finish(sent);
  expect(Date.now() - start).toBeLessThan(300);
});

test("blames flow control when a write never ends", async () => {
  const { link } = await scripted(() => new Promise(() => {}));
  expect((await failureOf(link.send(HELLO))).advice).toContain("CTS");
});

test("fails all waiting commands when the port is lost, and works again once reopened", async () => {
  const { link, hear, lose } = await scripted();
  const ended = vi.fn();
  link.ended.add(ended);
  const both = Promise.allSettled([link.send(HELLO), link.send(WIFI_ON)]);
  lose();
  expect((await both).map(({ reason }) => reason.kind)).toEqual(["port", "port"]);
  expect(ended).toHaveBeenCalledOnce();
  await expect(link.send(HELLO)).rejects.toMatchObject({ kind: "port" });
  await link.open();
  const sent = link.send(HELLO);
  hear("08000102");
  expect((await sent).name).toBe("system_hello");
  expect(vi.getTimerCount()).toBe(0);
});
