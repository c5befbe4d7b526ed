import { getEventListeners } from "node:events";
import { expect, test, vi } from "vitest";
import { FakeSerialPort } from "../../../test-support/fake-serial-port.ts";
import { finish, onFakeClock } from "../../../test-support/rig.ts";
import { Link } from "../../link/link.ts";
import { Failure } from "../../protocol/failure.ts";
import { utf8 } from "../../protocol/text.ts";
import { Random } from "../../simulator/random.ts";
import { Simulator } from "../../simulator/simulator.ts";
import { WebSerialTransport } from "../../transports/web-serial.ts";
import { Device } from "../device.ts";
import { answerClosings } from "../endpoints/close.ts";
import { probeTcp } from "../endpoints/open.ts";
import { join } from "../wifi/join.ts";
import { connect } from "./connect.ts";

onFakeClock();

const FAULTS = [
  "noise",
  "silent",
  "drop-response",
  "late-response",
  "buffers-full",
  "refuse",
  "reboot",
  "crash",
  "unplug",
];

test("500 rounds of connect, work and disconnect, with faults, leave no port locked and no listener or timer behind", async () => {
  const random = new Random(5);
  const simulator = new Simulator();
  const port = new FakeSerialPort(simulator);
  const device = new Device(new Link(new WebSerialTransport(port, { getPorts: async () => [port] }, undefined)));
  const { signal } = new AbortController();
  const listeners = () => [
    device.link.traffic.size,
    device.link.ended.size,
    device.changed.size,
    getEventListeners(signal, "abort").length,
  ];
  answerClosings(device);
  const atFirst = listeners();
  let worked = 0;
  for (let round = 0; round < 500; round++) {
    const name = FAULTS[round % FAULTS.length];
    simulator.faults.add({ name, skip: random.between(0, 12) });
    const work = connect(device, undefined, { signal })
      .then(() => join(device, { ssid: utf8("Guest") }, { signal }))
      .then(() => probeTcp(device, { address: "192.0.2.7", port: 7 }, { signal }));
    await finish(
      work.then(
        () => worked++,
        (error) => expect(error).toBeInstanceOf(Failure),
      ),
    );
    await finish(device.link.close());
    simulator.faults.clear(name);
    simulator.unplug();
    await vi.advanceTimersByTimeAsync(0);
    expect([round, port.writable, listeners(), vi.getTimerCount()]).toEqual([round, null, atFirst, 0]);
    simulator.plugIn();
  }
  expect(worked).toBeGreaterThan(150);
  expect(worked).toBeLessThan(450);
});
