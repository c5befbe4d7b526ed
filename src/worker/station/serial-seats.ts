import pLimit from "p-limit";
import { Listeners } from "../../link/listeners.ts";
import { PortHistory, usbId } from "../../link/port-history.ts";
import { onAbort } from "../../link/time.ts";
import type { Transport } from "../../link/transport.ts";
import { cancelled } from "../../protocol/failure.ts";
import { WebSerialPort } from "../../transports/web-serial-port.ts";

/**
 * A seat is a place at the station for one adapter. It outlasts the adapter, whose port is a new one each time it is plugged in.
 * A module on USB that is reset keeps its seat: it is looked for among the new ports before any of them is given away. Any
 * other adapter that arrives takes the seat that was left last, since the operator has just put the next unit there.
 */
export class SerialSeats {
  readonly all = new Map<string, WebSerialPort>();
  /** Told after adapters have come or gone. */
  readonly changed = new Listeners<void>();
  readonly #added: (name: string, seat: Transport) => void;
  readonly #history = navigator.serial && PortHistory.of(navigator.serial);
  /** The seats whose module is being reset, each with the port that it had before. */
  readonly #resetting = new Map<WebSerialPort, SerialPort>();
  /** Adapters that stayed on the bus through a reset of their module. Their resets need not wait for each other. */
  readonly #staying = new WeakSet<SerialPort>();
  /** For a port that a module has come back on after our own reset, the one that it was plugged in with. */
  readonly #origins = new WeakMap<SerialPort, SerialPort>();
  readonly #takeTurn = pLimit(1);

  constructor(added: (name: string, seat: Transport) => void) {
    this.#added = added;
    this.#history?.changed.add(() => this.refresh());
  }

  async refresh(): Promise<void> {
    const history = this.#history;
    if (!history) return;
    const ports = await history.list();
    if ([...this.#resetting.values()].some((port) => !ports.includes(port))) return;
    const leftAt = ({ whereabouts }: WebSerialPort): number => history.leftAt(whereabouts.port) ?? 0;
    const vacant = [...this.all.values()]
      .filter(({ whereabouts }) => !ports.includes(whereabouts.port))
      .sort((a, b) => leftAt(b) - leftAt(a));
    for (const port of ports.filter((each) => !this.#seatOf(each))) {
      const seat = vacant.find(({ whereabouts }) => usbId(whereabouts.port) === usbId(port)) ?? vacant[0];
      if (seat) {
        vacant.splice(vacant.indexOf(seat), 1);
        seat.whereabouts.port = port;
      } else this.#add(port);
    }
    this.changed.tell();
  }

  /** The same object for as long as the seat's adapter stays plugged in, resets included. Undefined while it has none. */
  adapterOf(name: string): object | undefined {
    const seat = this.all.get(name) as WebSerialPort;
    const port = this.#resetting.get(seat) ?? seat.whereabouts.port;
    const hasLeft = !this.#resetting.has(seat) && this.#history?.leftAt(port) !== undefined;
    return hasLeft ? undefined : (this.#origins.get(port) ?? port);
  }

  #seatOf(port: SerialPort): WebSerialPort | undefined {
    return [...this.all.values()].find(({ whereabouts }) => whereabouts.port === port);
  }

  #add(port: SerialPort): void {
    const seat = new WebSerialPort(port, navigator.serial, navigator.locks);
    const { candidatesFor } = seat.whereabouts;
    seat.whereabouts.candidatesFor = async (last) =>
      (await candidatesFor(last)).filter((each) => (this.#seatOf(each) ?? seat) === seat);
    seat.whereabouts.inTurn = (reset, signal) => this.#inTurn(seat, reset, signal);
    const name = `Port ${this.all.size + 1}`;
    this.all.set(name, seat);
    this.#added(name, seat);
  }

  /** Two bootloaders that came back together could not be told apart, and nobody is there to ask. So they take turns. */
  #inTurn<Result>(seat: WebSerialPort, reset: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    if (this.#staying.has(seat.whereabouts.port)) return this.#reset(seat, reset);
    return new Promise((resolve, reject) => {
      const stop = onAbort(signal, () => reject(cancelled()));
      void this.#takeTurn(async () => {
        stop();
        if (!signal?.aborted) await this.#reset(seat, reset).then(resolve, reject);
      });
    });
  }

  async #reset<Result>(seat: WebSerialPort, reset: () => Promise<Result>): Promise<Result> {
    const { port } = seat.whereabouts;
    this.#resetting.set(seat, port);
    try {
      const result = await reset();
      if (seat.whereabouts.port === port) this.#staying.add(port);
      else this.#origins.set(seat.whereabouts.port, this.#origins.get(port) ?? port);
      return result;
    } finally {
      this.#resetting.delete(seat);
      await this.refresh();
    }
  }
}
