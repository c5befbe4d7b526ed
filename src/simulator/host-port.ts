import { concat } from "../protocol/bytes.ts";
import { encode } from "../protocol/codec.ts";
import { type Command, event, type Message } from "../protocol/messages.ts";
import { RESULT } from "../protocol/results.ts";
import { utf8 } from "../protocol/text.ts";
import type { Clock } from "./clock.ts";
import { CommandReader } from "./command-reader.ts";
import type { Faults } from "./faults.ts";
import type { Random } from "./random.ts";
import type { Framing, Uart } from "./uart.ts";
import { type Wait, Wire } from "./wire.ts";

/** Whoever is at the other end of the cable. */
export interface Host {
  data(bytes: Uint8Array): void;
  unplugged(): void;
  /** A host on a socket has none, and is understood at any rate. */
  framing?: Framing;
}

export interface PortOwner {
  readonly clock: Clock;
  readonly faults: Faults;
  readonly random: Random;
  readonly uart: Uart;
  readonly paced: boolean;
  readonly wait: Wait;
  command(port: HostPort, command: Command): void;
  unreadable(port: HostPort, result: number): void;
}

/** The header of `system_boot`, with a length that its revision string contradicts. */
const FALSE_BOOT = Uint8Array.of(0x88, 0x0c, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 0x7f);
const TEXT_PROMPT = utf8("ERROR: unknown command\r\nsensor> ");
const OTHER_INTERFACE_ERROR = event("endpoint_syntax_error", { result: RESULT.invalid_command, endpoint: 1 });
const BITS_PER_BYTE = 10;

/** The module's UART as one host sees it, with the faults of the line. */
export class HostPort {
  readonly #host: Host;
  readonly #owner: PortOwner;
  readonly #wire: Wire;
  readonly #reader: CommandReader;
  #lastAnswer: Uint8Array | undefined;
  #attached = true;

  constructor(host: Host, owner: PortOwner) {
    this.#host = host;
    this.#owner = owner;
    const msPerByte = (): number => (owner.paced ? (1000 * BITS_PER_BYTE) / owner.uart.baudRate : 0);
    this.#wire = new Wire((bytes) => this.#deliver(bytes), msPerByte, owner.wait);
    this.#reader = new CommandReader(
      owner.clock,
      (command) => owner.command(this, command),
      (result) => owner.unreadable(this, result),
    );
  }

  /** Whether the answer to the last command is still on its way. */
  get answering(): boolean {
    return this.#lastAnswer !== undefined && this.#wire.isCarrying(this.#lastAnswer);
  }

  get #cutOff(): boolean {
    return this.#owner.faults.has("silent") || this.#owner.faults.has("echo");
  }

  get #garbled(): boolean {
    const { faults, uart } = this.#owner;
    const { baudRate, parity } = this.#host.framing ?? uart;
    // Two UARTs understand each other if their rates are within about 2 %.
    return faults.has("wrong-baud") || Math.abs(baudRate / uart.baudRate - 1) > 0.02 || parity !== uart.parity;
  }

  write(bytes: Uint8Array): void {
    const { faults, random, uart } = this.#owner;
    this.#wire.receive(bytes.length);
    if (this.#attached && (faults.has("echo") || faults.has("local-echo"))) this.#wire.send(bytes.slice());
    if (!this.#attached || this.#cutOff || !uart.listening || uart.asleep) return;
    if (this.#garbled) this.#send(random.bytes(7));
    else if (faults.has("text-firmware")) this.#send(TEXT_PROMPT);
    else if (uart.stream) uart.stream(bytes);
    else this.#reader.push(bytes);
  }

  answer(message: Message, delayMs: number): void {
    if (this.#owner.faults.has("other-interface-errors")) this.emit(OTHER_INTERFACE_ERROR);
    this.#lastAnswer = this.#send(this.#framed(message), delayMs);
  }

  emit(message: Message): void {
    if (!this.#owner.faults.has("text-firmware") && !this.#owner.uart.stream) this.#send(this.#framed(message));
  }

  emitRaw(bytes: Uint8Array): void {
    this.#send(bytes);
  }

  /** Forgets a partial command, as a reset does. */
  clear(): void {
    this.#reader.clear();
  }

  detach(): void {
    this.#attached = false;
    this.#reader.clear();
    this.#wire.cut();
  }

  unplug(): void {
    this.detach();
    this.#host.unplugged();
  }

  #framed(message: Message): Uint8Array {
    const { faults, random } = this.#owner;
    let bytes = encode(message);
    if (faults.has("false-boot")) bytes = concat([FALSE_BOOT, bytes]);
    if (faults.has("noise")) bytes = concat([random.bytes(random.between(1, 64)), bytes]);
    return bytes;
  }

  #send(bytes: Uint8Array, delayMs = 0): Uint8Array {
    const { random, uart } = this.#owner;
    // At a wrong rate, start and stop bits land among the data bits and leave runs of ones.
    const heard = this.#garbled ? random.bytes(bytes.length).map((byte) => byte | 0xe0) : bytes;
    if (this.#attached && uart.talking && !uart.asleep && !this.#cutOff) this.#wire.send(heard, delayMs);
    return heard;
  }

  /** A real driver hands over bytes wherever its buffer happens to end. */
  #deliver(bytes: Uint8Array): void {
    const cut = this.#owner.random.between(1, 4 * bytes.length);
    this.#host.data(cut < bytes.length ? bytes.subarray(0, cut) : bytes);
    if (cut < bytes.length && this.#attached) this.#host.data(bytes.subarray(cut));
  }
}
