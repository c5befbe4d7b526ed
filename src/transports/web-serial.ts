import { settleWithin } from "../link/time.ts";
import { type LineSettings, portLost, portNotOpen, type Receiver, type Transport } from "../link/transport.ts";
import { Failure, messageOf } from "../protocol/failure.ts";

/** The default of 255 bytes loses data. */
const BUFFER_SIZE = 256 * 1024;
const CLOSE_MS = 1000;
/** Each of these ends the stream but not the port. So many in a row, with no data between, count as a lost port. */
const LINE_ERRORS = ["BreakError", "FramingError", "ParityError", "BufferOverrunError"];
const LINE_ERROR_LIMIT = 50;
const THIS_THREAD = Math.random().toString(36);

interface Opening {
  writer: WritableStreamDefaultWriter<Uint8Array>;
  reader?: ReadableStreamDefaultReader<Uint8Array>;
  reading?: Promise<void>;
  /** Ends the announcement to other tabs that the port is in use. */
  unannounce(): void;
}

function usbId(port: SerialPort): string {
  const { usbVendorId, usbProductId } = port.getInfo();
  return `${usbVendorId}:${usbProductId}`;
}

/** The browser gives the same error for every cause. */
function cannotOpen(error: unknown): Failure {
  return new Failure(
    "port",
    `The browser could not open the port (${messageOf(error).replace(/^Failed to execute [^:]*: |\.$/g, "")}).`,
    "Close any other program or tab that uses it. On Linux, you must be in the dialout group, and ModemManager or brltty may have taken the port. A browser policy can also forbid it.",
  );
}

/** A Web Serial port. It works in a worker, and follows its adapter when that comes back as a new port object. */
export class WebSerialTransport implements Transport {
  readonly #serial: Serial;
  readonly #locks: LockManager | undefined;
  #port: SerialPort;
  /** The ports that were there beside ours when it was last opened. None of them can be ours come back. */
  #others: SerialPort[] = [];
  #opening: Opening | undefined;

  constructor(port: SerialPort, serial: Serial, locks: LockManager | undefined) {
    this.#port = port;
    this.#serial = serial;
    this.#locks = locks;
  }

  async open(receiver: Receiver, { baudRate, rtscts, parity, stopBits, dtr, rts }: LineSettings): Promise<void> {
    const ports = await this.#serial.getPorts();
    const port = this.#find(ports);
    // A port has no name of its own. Its place in the list is the same in every tab, for as long as the list is.
    const lockName = `wgm-port ${usbId(port)} ${ports.indexOf(port)}/${ports.length}`;
    await this.#refuseIfHeldElsewhere(lockName);
    try {
      await port.open({
        baudRate,
        parity,
        stopBits,
        flowControl: rtscts ? "hardware" : "none",
        bufferSize: BUFFER_SIZE,
      });
    } catch (error) {
      throw cannotOpen(error);
    }
    this.#port = port;
    this.#others = ports.filter((other) => other !== port);
    // Not every port has these lines, and one without them works all the same.
    await port.setSignals({ dataTerminalReady: dtr, ...(rtscts ? {} : { requestToSend: rts }) }).catch(() => {});
    const writer = port.writable?.getWriter();
    if (!writer) {
      await settleWithin(CLOSE_MS, port.close());
      throw portLost();
    }
    const opening: Opening = { writer, unannounce: this.#announce(lockName) };
    this.#opening = opening;
    opening.reading = this.#read(opening, receiver);
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (!this.#opening) throw portNotOpen();
    await this.#opening.writer.write(bytes).catch((error) => Promise.reject(portLost(messageOf(error))));
  }

  /** A port closes only once both streams are unlocked, and a write held back by flow control must be aborted first. */
  async close(): Promise<void> {
    const opening = this.#opening;
    if (!opening) return;
    this.#opening = undefined;
    await settleWithin(
      CLOSE_MS,
      Promise.allSettled([opening.reader?.cancel(), opening.writer.abort(), opening.reading]),
    );
    opening.reader?.releaseLock();
    opening.writer.releaseLock();
    await settleWithin(CLOSE_MS, this.#port.close());
    opening.unannounce();
  }

  #find(ports: SerialPort[]): SerialPort {
    if (ports.includes(this.#port)) return this.#port;
    const id = usbId(this.#port);
    const returned = ports.find((port) => usbId(port) === id && !this.#others.includes(port) && !port.readable);
    if (returned) return returned;
    throw new Failure(
      "port",
      "The port is not there.",
      "Plug the adapter in. If it is plugged in, disconnect and choose it again.",
    );
  }

  async #read(opening: Opening, receiver: Receiver): Promise<void> {
    let errors = 0;
    let cause: string | undefined;
    while (this.#opening === opening && this.#port.readable && errors < LINE_ERROR_LIMIT) {
      const reader = this.#port.readable.getReader();
      opening.reader = reader;
      try {
        for (let read = await reader.read(); !read.done && this.#opening === opening; read = await reader.read()) {
          errors = 0;
          receiver.data(read.value);
        }
        break;
      } catch (error) {
        const isLineError = error instanceof DOMException && LINE_ERRORS.includes(error.name);
        cause = isLineError ? "line errors; check the baud rate" : messageOf(error).replace(/\.$/, "");
        if (!isLineError) break;
        errors++;
      } finally {
        reader.releaseLock();
      }
    }
    if (this.#opening === opening) receiver.lost(portLost(cause));
  }

  #announce(lockName: string): () => void {
    let release = (): void => {};
    const released = new Promise<void>((resolve) => {
      release = resolve;
    });
    this.#locks?.request(`${lockName} ${THIS_THREAD}`, { mode: "shared" }, () => released);
    return release;
  }

  /** The system does not always keep a second opener out, and two readers would each get half of the bytes. */
  async #refuseIfHeldElsewhere(lockName: string): Promise<void> {
    const held = (await this.#locks?.query())?.held ?? [];
    if (held.some(({ name }) => name?.startsWith(`${lockName} `) && !name.endsWith(THIS_THREAD))) {
      throw new Failure(
        "port",
        "The port is open in another tab of this console.",
        "Disconnect there, or close that tab.",
      );
    }
  }
}
