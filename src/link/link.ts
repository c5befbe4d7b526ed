import { encode } from "../protocol/codec.ts";
import type { CommandDeclaration } from "../protocol/command-class.ts";
import { cancelled, Failure, isFailure } from "../protocol/failure.ts";
import { Framer, type Piece } from "../protocol/framer.ts";
import { COMMANDS, type Command, command, isBoot, type Response } from "../protocol/messages.ts";
import { errorCodeOf, refusal } from "../protocol/results.ts";
import { Conversation, type Traffic } from "../protocol/traffic.ts";
import { Listeners } from "./listeners.ts";
import { now, onAbort, type Timer } from "./time.ts";
import { DEFAULT_LINE, type LineSettings, portNotOpen, type Transport } from "./transport.ts";

export const DEADLINE_MS = 2000;
export const SLOW_DEADLINE_MS = 15_000;
/** A response can be queued behind this many bytes of events, which takes a while on a slow line. */
const BACKLOG_BYTES = 2048;
/** After this long without a byte, a partial frame is given up. */
const SILENCE_MS = 200;
/** If the thread was blocked, a timer can run before the bytes that came meanwhile. They get this much longer. */
const GRACE_MS = 20;

/** Harmless commands. The module answers in order, so an answer to one proves that nothing older is still to come. */
const FENCES = [command("system_hello", {}), command("config_get_mac", { hw_interface: 0 })] as const;

export interface SendOptions {
  signal?: AbortSignal;
  deadlineMs?: number;
  /** Called once the command is written, before anything that follows it is heard. */
  onSent?: () => void;
  /** Cancels the command unless the one before it succeeded. A series can so be queued ahead, and wastes no time. */
  chained?: boolean;
}

interface Job extends SendOptions {
  command: Command;
  frame: Uint8Array;
  resolve(response: Response | undefined): void;
  reject(failure: unknown): void;
}

interface Flight {
  job: Job;
  seq: number;
  written: boolean;
  timer: Timer;
}

export function rebooted(during: string): Failure {
  return new Failure(
    "rebooted",
    `The module restarted during ${during}.`,
    "Try again. If it keeps restarting, check its power supply and its script.",
  );
}

/** One byte stream to one module: one command in flight, each under a deadline, and a tap on all that passes. */
export class Link {
  readonly traffic = new Listeners<Traffic>();
  /** Told when the link ends, with the failure if the port was lost. */
  readonly ended = new Listeners<Failure | undefined>();

  readonly #transport: Transport;
  readonly #conversation = new Conversation();
  readonly #framer = new Framer("module");
  #line: LineSettings;
  /** Stands for the present opening of the port, so that callbacks from an earlier one can be told apart. */
  #opening: object | undefined;
  #closing: Promise<void> | undefined;
  #queue: Job[] = [];
  #flight: Flight | undefined;
  #silence: Timer | undefined;
  #lastSucceeded = false;
  /** What listeners have yet to hear, in order. They come last, so that the next command never waits for them. */
  readonly #untold: (() => void)[] = [];
  #telling = false;

  constructor(transport: Transport, line: LineSettings = DEFAULT_LINE) {
    this.#transport = transport;
    this.#line = line;
  }

  get isOpen(): boolean {
    return this.#opening !== undefined;
  }

  get line(): LineSettings {
    return this.#line;
  }

  /** Opens the port, or opens it anew. */
  async open(line: LineSettings = this.#line): Promise<void> {
    await this.close();
    this.#line = line;
    this.#conversation.reopened(line);
    const opening = {};
    await this.#transport.open(
      { data: (bytes) => this.#receive(bytes), lost: (failure) => this.#opening === opening && this.#end(failure) },
      line,
    );
    this.#opening = opening;
  }

  async close(): Promise<void> {
    if (this.isOpen) this.#end(undefined);
    await this.#closing;
  }

  /**
   * Sends a command when its turn comes, and gives its response whatever the result code. A cancelled command that is
   * already in flight keeps the line until its response or deadline.
   */
  send(command: Command, options: SendOptions = {}): Promise<Response | undefined> {
    let stop: (() => void) | undefined;
    const sent = new Promise<Response | undefined>((resolve, reject) => {
      const job: Job = { ...options, command, frame: encode(command), resolve, reject };
      if (!this.isOpen) throw portNotOpen();
      this.#queue.push(job);
      stop = onAbort(options.signal, () => this.#withdraw(job, cancelled()));
      this.#advance();
    });
    return sent.finally(stop);
  }

  #withdraw(job: Job, failure: unknown): void {
    this.#queue = this.#queue.filter((queued) => queued !== job);
    job.reject(failure);
  }

  #advance(): void {
    for (let job = this.#queue[0]; job && !this.#flight; job = this.#queue[0]) {
      if (job.chained && !this.#lastSucceeded) this.#withdraw(job, cancelled());
      else if (this.#conversation.owes(job.command.name)) this.#launch(this.#fenceFor(job));
      else this.#launch(this.#queue.shift() as Job);
    }
    this.#tell();
  }

  #tell(): void {
    if (this.#telling) return;
    this.#telling = true;
    try {
      for (let tell = this.#untold.shift(); tell; tell = this.#untold.shift()) tell();
    } finally {
      this.#telling = false;
    }
  }

  /** An earlier command of the same name missed its deadline, and its late response would look like this one's. */
  #fenceFor(job: Job): Job {
    const fence = FENCES.find(({ name }) => !this.#conversation.owes(name)) ?? FENCES[1];
    return {
      command: fence,
      frame: encode(fence),
      deadlineMs: job.deadlineMs,
      resolve: () => {},
      reject: (failure) => isFailure(failure, "refused") || this.#withdraw(job, failure),
    };
  }

  #launch(job: Job): void {
    const { command, frame } = job;
    const at = now();
    const writing = this.#transport.write(frame);
    const declared: CommandDeclaration = COMMANDS[command.name];
    const backlogMs = (BACKLOG_BYTES * 10_000) / this.#line.baudRate;
    const deadlineMs = job.deadlineMs ?? (declared.slow ? SLOW_DEADLINE_MS : DEADLINE_MS) + backlogMs;
    const traffic = this.#conversation.add("host", { bytes: frame, message: command }, at);
    const timer = setTimeout(() => this.#expire(flight, deadlineMs), deadlineMs);
    const flight: Flight = { job, seq: traffic.seq, written: false, timer };
    const opening = this.#opening;
    this.#flight = flight;
    this.#lastSucceeded = false;
    writing.then(
      () => {
        flight.written = true;
        if (!declared.returns && this.#flight === flight) this.#land().resolve(undefined);
        this.#advance();
      },
      (failure) => this.#opening === opening && this.#end(failure),
    );
    this.#untold.push(() => {
      job.onSent?.();
      this.traffic.tell(traffic);
    });
  }

  #land(): Job {
    const { job, timer } = this.#flight as Flight;
    clearTimeout(timer);
    this.#flight = undefined;
    return job;
  }

  #expire(flight: Flight, deadlineMs: number): void {
    // The response may be stuck behind a false header while events keep the line from falling silent.
    this.#take(this.#framer.flush());
    if (this.#flight !== flight) return;
    const seconds = `${(deadlineMs / 1000).toFixed(1)} s`;
    const failure = flight.written
      ? new Failure(
          "silent",
          `The module did not answer ${flight.job.command.name} within ${seconds}.`,
          "Try again. If it stays silent, check the cable, then switch the module off and on.",
        )
      : new Failure(
          "silent",
          `The port did not take ${flight.job.command.name} within ${seconds}.`,
          "Flow control may be holding it back: check the CTS wire, or switch RTS/CTS off.",
        );
    this.#land().reject(failure);
    this.#advance();
  }

  #receive(bytes: Uint8Array): void {
    clearTimeout(this.#silence);
    this.#take(this.#framer.push(bytes));
    if (!this.#framer.holding) return;
    this.#silence = setTimeout(() => {
      this.#silence = setTimeout(() => this.#take(this.#framer.flush()), GRACE_MS);
    }, SILENCE_MS);
  }

  /** All these pieces are settled before the next command goes: they arrived before it, and cannot answer it. */
  #take(pieces: Piece[]): void {
    const at = now();
    const heard = pieces.map((piece) => {
      const traffic = this.#conversation.add("module", piece, at);
      this.#settle(traffic);
      return traffic;
    });
    this.#untold.push(() => {
      for (const traffic of heard) this.traffic.tell(traffic);
    });
    this.#advance();
  }

  #settle({ message, answers }: Traffic): void {
    if (!message || !this.#flight) return;
    const { name } = this.#flight.job.command;
    if (answers?.seq === this.#flight.seq) {
      this.#lastSucceeded = message.kind === "response" && errorCodeOf(message) === undefined;
      if (message.name !== "endpoint_syntax_error") this.#land().resolve(message as Response);
      else this.#land().reject(refusal(`The module could not read ${name}.`, message.fields.result));
    } else if (isBoot(message) && COMMANDS[name].returns) this.#land().reject(rebooted(name));
  }

  #end(failure: Failure | undefined): void {
    const waiting = this.#queue.splice(0);
    this.#opening = undefined;
    clearTimeout(this.#silence);
    this.#take(this.#framer.flush());
    if (this.#flight) waiting.unshift(this.#land());
    this.#closing = this.#transport.close();
    for (const job of waiting) job.reject(failure ?? portNotOpen());
    this.ended.tell(failure);
  }
}
