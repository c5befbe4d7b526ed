import fc from "fast-check";
import { expect, test } from "vitest";
import { Listeners } from "../../link/listeners.ts";
import { Sockets } from "./sockets.ts";

/** A fixture whose adapters know their sockets, which the station cannot see. */
function fixtureOf(count) {
  const all = new Map(Array.from({ length: count }, (_, at) => [`Port ${at + 1}`, { socket: count - at }]));
  const seats = { all, adapterOf: (seat) => all.get(seat), changed: new Listeners() };
  const sockets = new Sockets(seats);
  function put(seat, adapter) {
    all.set(seat, adapter);
    seats.changed.tell();
  }
  const seatOf = (socket) => [...all.keys()].find((seat) => all.get(seat)?.socket === socket);
  const teach = () => sockets.teach([...all].sort(([, a], [, b]) => a.socket - b.socket));
  return { all, sockets, put, seatOf, teach };
}

test("never names a wrong socket, whichever seats the adapters come back to", () => {
  const step = fc.record({ socket: fc.integer({ min: 1, max: 4 }), seat: fc.nat(), isNamed: fc.boolean() });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: "max" }), (steps) => {
      const { all, sockets, put, seatOf, teach } = fixtureOf(4);
      teach();
      for (const { socket, seat, isNamed } of steps) {
        const vacant = [...all.keys()].filter((each) => !all.get(each));
        if (seatOf(socket)) put(seatOf(socket), undefined);
        else put(vacant[seat % vacant.length], { socket });
        const { unknown } = sockets.view;
        if (isNamed && unknown.length === 1) sockets.name(unknown[0], all.get(unknown[0]).socket);
        const { numbers } = sockets.view;
        for (const [name, adapter] of all)
          if (adapter) expect(numbers[name]).toBe(sockets.view.unknown.includes(name) ? undefined : adapter.socket);
        expect(new Set(Object.values(numbers)).size).toBe(Object.keys(numbers).length);
      }
    }),
  );
});

test("knows one adapter that is replugged alone, and neither of two", () => {
  const { sockets, put, teach } = fixtureOf(3);
  teach();
  put("Port 1", undefined);
  put("Port 1", { socket: 3 });
  expect(sockets.view).toMatchObject({ numbers: { "Port 1": 3, "Port 2": 2, "Port 3": 1 }, unknown: [] });
  for (const adapter of [() => undefined, (at) => ({ socket: at + 1 })])
    for (const at of [1, 2]) put(`Port ${at}`, adapter(at));
  expect(sockets.view).toMatchObject({ unknown: ["Port 1", "Port 2"], open: [2, 3] });
  expect(() => sockets.name("Port 1", 2)).toThrow("changed meanwhile");
});

test("knows no socket after a reload", () => {
  const { sockets } = fixtureOf(2);
  sockets.restore(2);
  expect(sockets.view).toEqual({ count: 2, numbers: {}, unknown: ["Port 1", "Port 2"], open: [1, 2] });
});
