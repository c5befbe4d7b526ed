import { proxy, type Remote } from "comlink";
import type { Board } from "../device/hardware/board.ts";
import type { Job } from "../device/job.ts";
import type { JobHazard } from "../device/jobs/declare.ts";
import type { CaptureFormat } from "../diagnostics/captures/read-segments.ts";
import type { RecorderStatus } from "../diagnostics/recording/folder-recorder.ts";
import type { Mark, TimeSpan } from "../diagnostics/timeline.ts";
import type { JobSummary } from "../jobs/catalogue.ts";
import type { RunningWork } from "../jobs/runner.ts";
import { onAbort, pause } from "../link/time.ts";
import type { LineSettings } from "../link/transport.ts";
import type { ActionInput, ActionName, ActionOutput } from "../simulator/actions/all.ts";
import type { ConnectChoices, InputOf, OutputOf, ProcedureName, ProgressOf, Target, Update } from "./api.ts";
import type { Basis } from "./basis.ts";
import type { RecordChoices } from "./folder-recording.ts";
import { placeOf } from "./port-place.ts";
import type { Filter } from "./row-filter.ts";
import { startWorker } from "./rpc.ts";
import type { Session } from "./session.ts";
import type { WatchedWorker, WorkerListener } from "./watched-worker.ts";

/** Chromium gives a terminated worker 2 s to end by itself, and its port stays open until it has. */
const PORT_FREED_MS = 2500;

type Call<Result> = (session: Remote<Session>) => Promise<Result>;

interface Caller<Progress> extends Job<Progress> {
  pauseScript?: boolean;
  /** The list of pins, which holds for this job and all later ones. */
  board?: Board;
  /** Puts the job's question to the user. Without it, a job that has one does not run. */
  ask?(question: JobHazard): Promise<boolean>;
  /** Gets the job's entry in the list of running work. */
  listed?(work: RunningWork): void;
  ended?(basis: Basis): void;
}

export interface ClientListener extends WorkerListener {
  update(update: Update): void;
  /** A new worker takes the place of one that crashed. It knows nothing of what that one reported. */
  replaced(): void;
}

/** The page's end of a session in the worker. The worker starts at the first call. */
export class SessionClient {
  readonly #listener: ClientListener;
  readonly #callers = new Map<number, Caller<never>>();
  #worker: WatchedWorker<Remote<Session>> | undefined;
  #portFreed: Promise<void> | undefined;
  /** Opens the port or capture that was open last. */
  #reopen: (() => Promise<void>) | undefined;
  /** The MACs of the module that is connected, or was last. A new worker must find this one. */
  #macs: ConnectChoices["macs"];
  #lastJob = 0;
  #lastRow = 0;

  constructor(listener: ClientListener) {
    this.#listener = listener;
  }

  /** A serial target needs its `port`. */
  async connect(
    target: Target,
    serialSettings: LineSettings,
    choices: ConnectChoices = {},
    port?: SerialPort,
  ): Promise<void> {
    this.#macs = choices.macs;
    this.#reopen = () => this.connect(target, serialSettings, { ...choices, macs: port && this.#macs }, port);
    if (port) await this.#portFreed;
    await this.#begin((session) =>
      session.connect(target, serialSettings, choices, port && proxy(() => placeOf(port))),
    );
  }

  openCapture(files: readonly File[], format?: CaptureFormat): Promise<void> {
    this.#reopen = () => this.openCapture(files, format);
    return this.#begin((session) => session.openCapture(files, format));
  }

  async listen(label: string, serialSettings: LineSettings, ports: readonly SerialPort[]): Promise<void> {
    this.#reopen = () => this.listen(label, serialSettings, ports);
    await this.#portFreed;
    await this.#begin((session) =>
      session.listen(label, serialSettings, ...ports.map((port) => proxy(() => placeOf(port)))),
    );
  }

  /** Ends when the recording does. */
  record(
    folder: FileSystemDirectoryHandle,
    choices: RecordChoices,
    show: (status: RecorderStatus) => void,
  ): Promise<RecorderStatus> {
    return this.#started().call((session) => session.record(folder, choices, proxy(show)));
  }

  stopRecording(): Promise<void> {
    return this.#tell((session) => session.stopRecording());
  }

  openTerminal(): Promise<void> {
    return this.#tell((session) => session.openTerminal());
  }

  type(bytes: Uint8Array): Promise<void> {
    return this.#started().call((session) => session.type(bytes));
  }

  seek(position: number): Promise<number | undefined> {
    return this.#tell((session) => session.seek(position));
  }

  positionAt(time: number): Promise<number | undefined> {
    return this.#tell((session) => session.positionAt(time));
  }

  async marksIn(span: TimeSpan): Promise<Mark[]> {
    return (await this.#tell((session) => session.marksIn(span))) ?? [];
  }

  searchCapture(filter: Filter): Promise<void> {
    return this.#tell((session) => session.searchCapture(filter));
  }

  openUnanswered(): Promise<void> {
    return this.#tell((session) => session.openUnanswered());
  }

  reconnect(): Promise<void> {
    return this.#tell((session) => session.reconnect());
  }

  disconnect(): Promise<void> {
    this.#reopen = undefined;
    return this.#begin((session) => session.disconnect());
  }

  /** Ends the worker for good, and frees its memory. */
  end(): void {
    this.#worker?.end("its module was closed");
  }

  /** Replaces a worker that has crashed or hangs, and opens again what it had open. */
  async restart(): Promise<void> {
    this.#worker?.end("it did not answer");
    await (this.#reopen?.() ?? this.disconnect());
  }

  async act<Name extends ActionName>(name: Name, input: ActionInput<Name>): Promise<ActionOutput<Name>> {
    return (await this.#started().call<unknown>((session) => session.act(name, input))) as ActionOutput<Name>;
  }

  jobs(): Promise<JobSummary[]> {
    return this.#started().call((session) => session.jobs());
  }

  async run<Name extends ProcedureName>(
    name: Name,
    input: InputOf<Name>,
    job: Caller<ProgressOf<Name>> = {},
  ): Promise<OutputOf<Name>> {
    const id = ++this.#lastJob;
    this.#callers.set(id, job as Caller<never>);
    let stop: (() => void) | undefined;
    try {
      const output = await this.#started().call<unknown>((session) => {
        const running = session.run(id, name, input, job.pauseScript, job.board);
        stop = onAbort(job.signal, () => session.cancel(id));
        return running;
      });
      return output as OutputOf<Name>;
    } finally {
      stop?.();
      this.#callers.delete(id);
    }
  }

  /** For a call that needs nothing of the worker's state, and so can go to a new one. */
  #begin(call: Call<void>): Promise<void> {
    if (this.#worker?.hasEnded) {
      this.#worker = undefined;
      this.#listener.replaced();
    }
    return this.#tell(call);
  }

  /** For a call whose outcome goes to the listener, as a crash does. */
  async #tell<Result>(call: Call<Result>): Promise<Result | undefined> {
    const worker = this.#started();
    try {
      return await worker.call(call);
    } catch (error) {
      if (!worker.hasEnded) throw error;
    }
  }

  #started(): WatchedWorker<Remote<Session>> {
    if (this.#worker) return this.#worker;
    const deliver = async (update: Update): Promise<void> => {
      if (!worker.hasEnded) this.#take(update);
    };
    const ask = async (id: number, question: JobHazard): Promise<boolean> =>
      (await this.#callers.get(id)?.ask?.(question)) ?? false;
    const worker = startWorker<typeof Session>({
      name: "The console's worker",
      thread: new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }),
      args: [proxy(deliver), proxy(ask), this.#lastRow],
      listener: {
        stalled: (isStalled) => this.#listener.stalled(isStalled),
        crashed: (failure) => {
          this.#portFreed = pause(PORT_FREED_MS);
          this.#listener.crashed(failure);
        },
      },
    });
    this.#worker = worker;
    return worker;
  }

  #take(update: Update): void {
    this.#lastRow = update.rows.at(-1)?.id ?? this.#lastRow;
    if (update.link) this.#macs = update.link.macs;
    const callerOf = (id: number | string | undefined): Caller<never> | undefined => this.#callers.get(Number(id));
    // What the page runs by itself, such as a reading of the signal, is not the user's work.
    update.running &&= update.running.filter(({ id }) => callerOf(id)?.listed);
    this.#listener.update(update);
    for (const work of update.running ?? []) callerOf(work.id)?.listed?.(work);
    for (const [id, progress] of Object.entries(update.progress ?? {})) callerOf(id)?.progress?.(progress as never);
    for (const [id, basis] of Object.entries(update.ended ?? {})) callerOf(id)?.ended?.(basis);
    // Its message event keeps an update alive until a full garbage collection, and each small one would copy it.
    update.rows = [];
    update.mirror = undefined;
  }
}
