import { type LineSettings, portLost, portNotOpen, type Receiver, type Transport } from "../link/transport.ts";
import { Failure } from "../protocol/failure.ts";
import type { Simulator } from "../simulator/simulator.ts";

/** A cable to a simulator in the same thread. */
export class SimulatedTransport implements Transport {
  readonly #simulator: Simulator;
  #cable: ReturnType<Simulator["attach"]>;

  constructor(simulator: Simulator) {
    this.#simulator = simulator;
  }

  async open(receiver: Receiver, framing: LineSettings): Promise<void> {
    const cable = this.#simulator.attach({
      framing,
      data: (bytes) => receiver.data(bytes),
      // Like a real port, it never reports from inside a write.
      unplugged: () => queueMicrotask(() => this.#cable === cable && receiver.lost(portLost("unplugged"))),
    });
    if (!cable) throw new Failure("port", "The simulated module is unplugged.", "Plug it in, then reconnect.");
    this.#cable = cable;
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (!this.#cable) throw portNotOpen();
    this.#cable.write(bytes);
  }

  async close(): Promise<void> {
    this.#cable?.detach();
    this.#cable = undefined;
  }
}
