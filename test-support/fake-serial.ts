import { Random } from "../src/simulator/random.ts";
import { FakeSerialPort } from "./fake-serial-port.ts";
import { usbReturns } from "./usb-module.ts";

/**
 * `navigator.serial` as Chromium was seen to behave: an adapter is a new port object each time that it arrives, and that
 * takes a random place in the list.
 */
export class FakeSerial {
  #ports = [];
  #listeners = { connect: [], disconnect: [] };
  #portOf = new Map();
  #random;
  #isLeft = false;

  constructor(seed = 1) {
    this.#random = new Random(seed);
  }

  async getPorts() {
    return [...this.#ports];
  }

  addEventListener(name, listener) {
    this.#listeners[name].push(listener);
  }

  portOf(simulator) {
    return this.#portOf.get(simulator);
  }

  /** A module that re-enumerates at a reset leaves and arrives again by itself. */
  plugIn(simulator, place = this.#random.between(0, this.#ports.length)) {
    if (this.#portOf.has(simulator)) return;
    simulator.plugIn();
    const port = new FakeSerialPort(simulator);
    const cable = simulator.attach({ data() {}, unplugged: () => this.#leave(simulator, port) });
    if (!cable) return;
    this.#portOf.set(simulator, port);
    this.#ports.splice(place, 0, port);
    this.#tell("connect", port);
  }

  /** What a reload does: the old page hears no more of its ports, and the new one gets new objects for them. */
  forNextPage() {
    const next = new FakeSerial();
    this.#isLeft = true;
    for (const [simulator, port] of this.#portOf) {
      port.abandon();
      next.plugIn(simulator);
    }
    return next;
  }

  async #leave(simulator, port) {
    if (this.#isLeft) return;
    this.#portOf.delete(simulator);
    this.#ports = this.#ports.filter((other) => other !== port);
    this.#tell("disconnect", port);
    if (await usbReturns(simulator)) this.plugIn(simulator);
  }

  #tell(name, target) {
    for (const listener of this.#listeners[name]) listener({ target });
  }
}
