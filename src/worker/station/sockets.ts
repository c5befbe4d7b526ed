import { Failure } from "../../protocol/failure.ts";
import type { SocketsView } from "./api.ts";
import type { SerialSeats } from "./serial-seats.ts";

/**
 * Which seat is which socket of the fixture. A browser does not say where an adapter is plugged in, so what has been taught
 * holds only while that very adapter stays on the bus. It cannot be stored: only the number of sockets outlasts the page.
 */
export class Sockets {
  /** It is 0 until they have been taught for the first time. */
  count = 0;
  readonly #seats: Pick<SerialSeats, "all" | "adapterOf">;
  readonly #taught = new Map<string, { number: number; adapter: object }>();

  constructor(seats: Pick<SerialSeats, "all" | "adapterOf" | "changed">) {
    this.#seats = seats;
    seats.changed.add(() => this.#inferTheLast());
  }

  get view(): SocketsView {
    const seats = [...this.#seats.all.keys()];
    const unknown = seats.filter((seat) => this.#seats.adapterOf(seat) && this.numberOf(seat) === undefined);
    const shown = seats.flatMap((seat) => {
      // A seat without an adapter has no unit, so it can keep its place on the screen.
      const number = unknown.includes(seat) ? undefined : this.#taught.get(seat)?.number;
      return number === undefined ? [] : [[seat, number] as const];
    });
    const isPlain = this.count === 0 && seats.length < 2;
    return { count: this.count, numbers: Object.fromEntries(shown), unknown: isPlain ? [] : unknown, open: this.#open };
  }

  /** Undefined unless it is certain. */
  numberOf(seat: string): number | undefined {
    const taught = this.#taught.get(seat);
    return taught && taught.adapter === this.#seats.adapterOf(seat) ? taught.number : undefined;
  }

  /** Those of the sockets 1, 2 and so on. Each is given with the adapter that it had when it was taught. */
  teach(seats: readonly (readonly [seat: string, adapter: object | undefined])[]): void {
    this.#taught.clear();
    this.count = seats.length;
    for (const [at, [seat, adapter]] of seats.entries()) this.#set(seat, at + 1, adapter);
    this.#inferTheLast();
  }

  restore(count: number): void {
    this.count = count;
    this.#inferTheLast();
  }

  /** The operator says where the one unit that has just arrived was put. Of two, nobody could say which is which. */
  name(seat: string, number: number): void {
    if (String(this.view.unknown) !== seat || !this.#open.includes(number))
      throw new Failure("input", "The sockets have changed meanwhile.", "Look at the tiles again.");
    this.#set(seat, number, this.#seats.adapterOf(seat));
  }

  get #open(): number[] {
    const known = [...this.#taught.keys()].map((seat) => this.numberOf(seat));
    return Array.from({ length: this.count }, (_, at) => at + 1).filter((number) => !known.includes(number));
  }

  #set(seat: string, number: number, adapter: object | undefined): void {
    for (const [other, taught] of this.#taught) if (taught.number === number) this.#taught.delete(other);
    if (adapter) this.#taught.set(seat, { number, adapter });
  }

  /** If every other socket is certain, and the station has no port besides, the one that is left is certain too. */
  #inferTheLast(): void {
    const [seat, second] = [...this.#seats.all.keys()].filter((each) => this.numberOf(each) === undefined);
    const [number, other] = this.#open;
    const adapter = seat && this.#seats.adapterOf(seat);
    if (adapter && number && second === undefined && other === undefined) this.#set(seat, number, adapter);
  }
}
