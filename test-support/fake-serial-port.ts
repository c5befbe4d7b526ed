/** A Web Serial port as the specification describes it, on a cable to a simulator. The real one is tested in e2e/. */
export class FakeSerialPort {
  #simulator;
  #cable;
  #controller;
  #readable = null;
  #lost = false;
  writable = null;
  /** Holds every write back, as a low CTS line does. */
  stalled = false;

  constructor(simulator) {
    this.#simulator = simulator;
  }

  getInfo() {
    return { usbVendorId: 0x10c4, usbProductId: 0xea60 };
  }

  get readable() {
    if (!this.#cable || this.#lost) return null;
    this.#readable ??= new ReadableStream({
      start: (controller) => {
        this.#controller = controller;
      },
      cancel: () => {
        this.#controller = undefined;
      },
    });
    return this.#readable;
  }

  async open(framing) {
    if (this.#cable) throw new DOMException("The port is already open.", "InvalidStateError");
    this.#lost = false;
    this.#cable = this.#simulator.attach({
      framing,
      data: (bytes) => this.#controller?.enqueue(bytes),
      unplugged: () => this.fail("NetworkError"),
    });
    if (!this.#cable) throw new DOMException("Failed to open serial port.", "NetworkError");
    this.writable = new WritableStream({
      write: (bytes, { signal }) =>
        this.stalled ? new Promise((_, reject) => signal.addEventListener("abort", reject)) : this.#cable.write(bytes),
    });
  }

  fail(name) {
    this.#lost = name === "NetworkError";
    this.#controller?.error(new DOMException("The stream failed.", name));
    this.#controller = undefined;
    this.#readable = null;
  }

  /** Its page is gone. */
  abandon() {
    this.#cable?.detach();
    this.stalled = true;
  }

  async setSignals() {}

  async close() {
    if (this.#readable?.locked || this.writable?.locked) throw new TypeError("Cannot cancel a locked stream");
    this.#cable?.detach();
    this.#cable = undefined;
    this.#readable = this.writable = null;
  }
}
