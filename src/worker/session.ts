import { connect, lastingMac, reconnect } from "../device/connection/connect.ts";
import { refresh } from "../device/connection/refresh.ts";
import { Device } from "../device/device.ts";
import { answerClosings } from "../device/endpoints/close.ts";
import type { Job, Transfer } from "../device/job.ts";
import { UNKNOWN } from "../device/mirror.ts";
import { Recorder } from "../diagnostics/recorder.ts";
import { Link } from "../link/link.ts";
import { type LineSettings, portNotOpen, type Transport } from "../link/transport.ts";
import { type Failure, isFailure, toProblem } from "../protocol/failure.ts";
import type { Traffic } from "../protocol/traffic.ts";
import { ACTIONS, type ActionName } from "../simulator/actions/all.ts";
import { Simulator } from "../simulator/simulator.ts";
import { SimulatedTransport } from "../transports/simulated.ts";
import type { LinkStatus, ProcedureName, Settled, Target, Update } from "./api.ts";
import { serialTransport } from "./find-port.ts";
import { LogWriter } from "./log-writer.ts";
import { Outbox } from "./outbox.ts";
import { PROCEDURES } from "./procedures/all.ts";
import { READINGS } from "./procedures/diagnostics.ts";
import { ReplayDeck } from "./replay-deck.ts";

/** How long a lost port is watched for, in case it was only a USB reset. After that, it waits for the user. */
const RETURN_MS = 5000;

const RUNNABLE = { ...PROCEDURES, ...READINGS };

/** One connection, from Connect to Disconnect. It outlasts a lost port. */
interface Connection {
  device: Device;
  simulator: Simulator | undefined;
  /** The module that a reconnect must find. */
  mac?: string;
}

/** One port as the page drives it: its life cycle, its running jobs, and the news that goes back. */
export class Session {
  readonly #outbox: Outbox;
  readonly #log: LogWriter;
  readonly #jobs = new Map<number, AbortController>();
  #status: LinkStatus = { phase: "idle" };
  #connection: Connection | undefined;
  /** It outlasts its connection, so that even one that failed can be saved. */
  #recorder = new Recorder();
  #deck: ReplayDeck | undefined;
  /** The change of the link that is under way. Each waits for the last to end. */
  #change: { controller: AbortController; done: Promise<void> } | undefined;
  /** The module has restarted, and the mirror has not been filled since. */
  #stale = false;

  constructor(deliver: (update: Update) => Promise<void>, lastRowId = 0) {
    this.#log = new LogWriter(lastRowId);
    this.#outbox = new Outbox(deliver, () => this.#connection?.device.isHeld ?? false);
  }

  connect(target: Target, line: LineSettings, mustAnswer = true): Promise<void> {
    return this.#changeLink(async (signal) => {
      await this.#release();
      this.#recorder = new Recorder();
      this.#show({ phase: "connecting", target, line });
      try {
        const simulator = target.kind === "simulator" ? new Simulator({ baudRate: line.baudRate }) : undefined;
        const transport =
          target.kind === "serial" ? await serialTransport(target) : new SimulatedTransport(simulator as Simulator);
        this.#outbox.row(
          this.#log.note(
            `Opening ${target.kind === "serial" ? target.label : "the simulator"} at ${line.baudRate} baud`,
          ),
        );
        const device = this.#adopt(transport, simulator);
        await (mustAnswer ? connect(device, line, { signal }) : device.open(line));
        this.#connected();
      } catch (error) {
        await this.#release();
        this.#show({ phase: "idle", target, line, problem: signal.aborted ? undefined : toProblem(error) });
      }
    });
  }

  openCapture(file: File): Promise<void> {
    return this.#changeLink(async (signal) => {
      await this.#release();
      const progress = (loading?: Transfer): void => this.#show({ phase: "opening", loading });
      progress();
      try {
        this.#deck = await ReplayDeck.open(file, this.#outbox, { signal, progress });
        this.#show({ phase: "replay", capture: this.#deck.status });
      } catch (error) {
        this.#show({ phase: "idle", problem: signal.aborted ? undefined : toProblem(error) });
      }
    });
  }

  /** Ends when the page has the state at that position. */
  async seek(position: number): Promise<void> {
    this.#deck?.seek(position);
    await this.#outbox.delivered();
  }

  /** Opens the port on which nothing answered, so that a module in its bootloader can be flashed. */
  openUnanswered(): Promise<void> {
    const { target, line } = this.#status;
    const device = this.#connection?.device;
    if (!device) return target && line ? this.connect(target, line, false) : Promise.resolve();
    return this.#changeLink(() =>
      device.open().then(
        () => this.#connected(),
        (error) => this.#show({ ...this.#status, problem: toProblem(error) }),
      ),
    );
  }

  reconnect(): Promise<void> {
    return this.#reconnect(true);
  }

  disconnect(): Promise<void> {
    return this.#changeLink(async () => {
      if (this.#connection) this.#outbox.row(this.#log.note("Disconnected"));
      await this.#release();
      this.#show({ phase: "idle" });
    });
  }

  async run(id: number, name: ProcedureName, input: unknown): Promise<Settled<unknown>> {
    const procedure = RUNNABLE[name] as (on: unknown, input: unknown, job: Job<unknown>) => Promise<unknown>;
    const controller = new AbortController();
    const progress = (value: unknown): void => this.#outbox.progress(id, value);
    this.#jobs.set(id, controller);
    try {
      const device = this.#status.phase === "connected" ? this.#connection?.device : undefined;
      const subject = name in READINGS ? (this.#deck?.recording ?? this.#recorder.snapshot()) : device;
      if (!subject) throw portNotOpen();
      return { value: await procedure(subject, input, { signal: controller.signal, progress }) };
    } catch (error) {
      return { problem: toProblem(error) };
    } finally {
      this.#jobs.delete(id);
      this.#tidy();
      // The page sees the job's last progress and its effect on the mirror before it sees it end.
      await this.#outbox.delivered();
    }
  }

  cancel(id: number): void {
    this.#jobs.get(id)?.abort();
  }

  async act(name: ActionName, input: unknown): Promise<Settled<unknown>> {
    const action = ACTIONS[name] as (simulator: Simulator, input: unknown) => unknown;
    try {
      if (!this.#connection?.simulator) throw portNotOpen();
      return { value: await action(this.#connection.simulator, input) };
    } catch (error) {
      return { problem: toProblem(error) };
    } finally {
      this.#showSimulator();
    }
  }

  #adopt(transport: Transport, simulator: Simulator | undefined): Device {
    const device = new Device(new Link(transport));
    const connection: Connection = { device, simulator };
    this.#connection = connection;
    answerClosings(device);
    device.changed.add((mirror) => this.#outbox.mirror(mirror));
    device.link.traffic.add((traffic) => this.#heard(traffic));
    device.link.ended.add((failure) => failure && this.#lost(connection, failure));
    return device;
  }

  #heard(traffic: Traffic): void {
    this.#outbox.row(() => this.#log.row(traffic));
    this.#recorder.add(traffic);
    this.#showSimulator();
    const name = traffic.message?.name;
    if (name === "system_sync") this.#stale = false;
    if (name !== "system_boot" && name !== "wf121_boot") return;
    this.#stale = true;
    this.#tidy();
  }

  #lost(connection: Connection, failure: Failure): void {
    this.#outbox.row(this.#log.note(failure.message, true));
    if (this.#status.phase === "connected") connection.mac = lastingMac(connection.device);
    this.#status = { ...this.#status, problem: toProblem(failure) };
    this.#tidy();
  }

  /** Mends the link or the mirror, once no job is running: a job may expect the loss or restart, and see to it itself. */
  #tidy(): void {
    const device = this.#connection?.device;
    if (!device || this.#jobs.size > 0 || this.#status.phase !== "connected") return;
    if (!device.link.isOpen) {
      this.#show({ ...this.#status, phase: "lost", problem: this.#status.problem ?? toProblem(portNotOpen()) });
      this.#reconnect(false);
    } else if (this.#stale) {
      this.#stale = false;
      // This can fail only by losing the link, which is reported by itself.
      refresh(device).catch(() => {});
    } else if (this.#status.problem || this.#status.line !== device.link.line) this.#connected();
  }

  #reconnect(asked: boolean): Promise<void> {
    return this.#changeLink(async (signal) => {
      const connection = this.#connection;
      if (!connection || this.#status.phase === "connected") return;
      const lost = { ...this.#status, phase: "lost" } as const;
      if (asked) this.#show({ ...lost, phase: "reconnecting" });
      try {
        await reconnect(connection.device, { mac: connection.mac, withinMs: asked ? 0 : RETURN_MS }, { signal });
        this.#outbox.row(this.#log.note("Reconnected"));
        this.#connected();
      } catch (error) {
        this.#show(
          (asked ? !isFailure(error, "cancelled") : isFailure(error, "silent"))
            ? { ...lost, problem: toProblem(error) }
            : lost,
        );
      }
    });
  }

  #changeLink(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const controller = new AbortController();
    this.#change?.controller.abort();
    const done = (this.#change?.done ?? Promise.resolve()).then(() => work(controller.signal));
    this.#change = { controller, done };
    return done;
  }

  async #release(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    if (this.#deck) this.#outbox.clearLog();
    this.#deck = undefined;
    for (const job of this.#jobs.values()) job.abort();
    await connection?.device.link.close();
    connection?.simulator?.unplug();
    this.#outbox.mirror(UNKNOWN);
  }

  #connected(): void {
    this.#show({ phase: "connected", target: this.#status.target, line: this.#connection?.device.link.line });
    this.#tidy();
  }

  #show(status: LinkStatus): void {
    this.#status = status;
    this.#outbox.status({ link: status });
    this.#showSimulator();
  }

  #showSimulator(): void {
    const simulator = this.#connection?.simulator;
    if (simulator)
      this.#outbox.status({ simulator: { faults: simulator.faults.names, pluggedIn: simulator.isPluggedIn } });
  }
}
