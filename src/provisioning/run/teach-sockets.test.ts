import { expect, test, vi } from "vitest";
import { finish, onFakeClock } from "../../../test-support/rig.ts";
import { fixture, unit } from "../../../test-support/station-bench.ts";
import { teachSockets } from "./teach-sockets.ts";

onFakeClock();

test("learns a socket only from one unit that arrives at an empty port", async () => {
  const ports = { a: fixture(), b: fixture(), c: fixture() };
  const takeOut = (port) => ports[port].slipIn({});
  const wait = () => vi.advanceTimersByTimeAsync(4000);
  const resident = unit();
  ports.a.plug(resident);
  let lesson;
  const teaching = teachSockets({
    devices: async () => new Map(Object.entries(ports).map(([name, { device }]) => [name, device])),
    count: 3,
    signal: new AbortController().signal,
    told(next) {
      lesson = next;
    },
  });
  await wait();
  resident.simulator.reset();
  await wait();
  expect(lesson.ports).toEqual([]);
  for (const port of ["b", "c"]) ports[port].slipIn(unit());
  await wait();
  expect(lesson).toMatchObject({ ports: [], instruction: expect.stringContaining("Two units arrived at once") });
  for (const port of ["c", "c", "a", "b"]) {
    takeOut(port);
    await wait();
    ports[port].plug(unit());
    await wait();
  }
  expect(await finish(teaching)).toEqual(["c", "a", "b"]);
});
