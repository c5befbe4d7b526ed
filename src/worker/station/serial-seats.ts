import { type LineSettings, portNotOpen, type Receiver, type Transport } from "../../link/transport.ts";
import { Failure } from "../../protocol/failure.ts";
import { WebSerialTransport } from "../../transports/web-serial.ts";

/** A place at the station for one adapter. It outlasts the adapter, whose port object is new each time it is plugged in. */
class Seat implements Transport {
  port: SerialPort | undefined;
  /** When its adapter went away, counted in such events. */
  leftAt = 0;
  #open: Transport | undefined;

  async open(receiver: Receiver, line: LineSettings): Promise<void> {
    const { port } = this;
    if (!port) throw new Failure("port", "The adapter is unplugged.");
    const { serial, locks } = navigator;
    // Left to itself, the transport would take any identical adapter for its own come back, even another seat's.
    const getPorts = async (): Promise<SerialPort[]> => {
      const ports = await serial.getPorts();
      return ports.includes(port) ? ports : [];
    };
    const transport = new WebSerialTransport(port, { getPorts } as Serial, locks);
    await transport.open(receiver, line);
    this.#open = transport;
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.#open?.write(bytes) ?? Promise.reject(portNotOpen());
  }

  async close(): Promise<void> {
    const open = this.#open;
    this.#open = undefined;
    await open?.close();
  }
}

/** A seat for each granted port. An adapter that arrives takes the seat that was left last, as one does that has reset. */
export class SerialSeats {
  readonly all = new Map<string, Seat>();
  readonly #added: (name: string, seat: Transport) => void;
  #departures = 0;

  constructor(added: (name: string, seat: Transport) => void) {
    this.#added = added;
    for (const name of ["connect", "disconnect"]) navigator.serial?.addEventListener(name, () => this.refresh());
  }

  async refresh(): Promise<void> {
    const ports = (await navigator.serial?.getPorts()) ?? [];
    const seats = [...this.all.values()];
    for (const seat of seats.filter(({ port }) => port && !ports.includes(port))) {
      seat.port = undefined;
      seat.leftAt = ++this.#departures;
    }
    for (const port of ports.filter((each) => !seats.some((seat) => seat.port === each))) {
      const [left] = seats.filter((seat) => !seat.port).sort((a, b) => b.leftAt - a.leftAt);
      const seat = left ?? new Seat();
      seat.port = port;
      if (left) continue;
      const name = `Port ${this.all.size + 1}`;
      this.all.set(name, seat);
      this.#added(name, seat);
    }
  }
}
