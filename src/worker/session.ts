import { allowSync } from "../device/connection/sync.ts";
import type { Device } from "../device/device.ts";
import type { Board } from "../device/hardware/board.ts";
import type { Transfer } from "../device/job.ts";
import { BY_RESET, type Interruption } from "../device/jobs/interruptions.ts";
import { UNKNOWN } from "../device/mirror.ts";
import type { CaptureFormat } from "../diagnostics/captures/read-segments.ts";
import type { RecorderStatus } from "../diagnostics/recording/folder-recorder.ts";
import type { Mark, TimeSpan } from "../diagnostics/timeline.ts";
import { type JobSummary, summarizeJobs } from "../jobs/catalogue.ts";
import { type LineSettings, portNotOpen } from "../link/transport.ts";
import { ignoring, toProblem } from "../protocol/failure.ts";
import { ACTIONS, type ActionName } from "../simulator/actions/all.ts";
import type { Simulator } from "../simulator/simulator.ts";
import type { ConnectChoices, ProcedureName, Target, Update } from "./api.ts";
import { Connection } from "./connection.ts";
import { serialTransport } from "./find-port.ts";
import { type RecordChoices, recordInto } from "./folder-recording.ts";
import { LinkChanges } from "./link-changes.ts";
import { listenTo } from "./listen.ts";
import { closeOpened, NOTHING, type Opened } from "./opened.ts";
import { PageFeed } from "./page-feed.ts";
import { type AskPage, PageJobs } from "./page-jobs.ts";
import { pageSimulator, RestingCable } from "./page-simulator.ts";
import { PlainTerminal } from "./plain-terminal.ts";
import type { LocatePort } from "./port-place.ts";
import { ReplayDeck } from "./replay-deck.ts";
import type { Filter } from "./row-filter.ts";

const INTERRUPTING_ACTIONS: Partial<Record<ActionName, Interruption>> = { pressReset: BY_RESET };

/** What the user chose to connect to. It outlasts a connection that failed, so that its module can be recovered. */
interface Choice {
  target: Target;
  serialSettings: LineSettings;
  sync: boolean;
  locate: LocatePort | undefined;
}

/** All that the page can call. It opens one thing at a time: a module, a tap, a plain terminal or a capture. */
export class Session {
  readonly #feed: PageFeed;
  readonly #jobs: PageJobs;
  readonly #changes = new LinkChanges();
  #choice: Choice | undefined;
  #opened: Opened = NOTHING;

  constructor(deliver: (update: Update) => Promise<void>, ask: AskPage, lastRowId = 0) {
    this.#feed = new PageFeed(deliver, lastRowId, () => this.#opened.connection?.device.isHeld ?? false);
    const sources = { connection: () => this.#opened.connection, capture: () => this.#opened.deck?.recording };
    this.#jobs = new PageJobs(this.#feed, sources, ask);
  }

  /** A serial port needs `locate`, which asks the window where it is. */
  connect(
    target: Target,
    serialSettings: LineSettings,
    { sync = true, macs = [], terminal }: ConnectChoices = {},
    locate?: LocatePort,
  ): Promise<void> {
    return this.#changes.make(async (signal) => {
      await this.#release();
      this.#choice = { sync, target, serialSettings, locate };
      this.#feed.macs = macs;
      await (terminal ? this.#openTerminal() : this.#connect("open", signal));
    });
  }

  listen(label: string, serialSettings: LineSettings, ...locates: LocatePort[]): Promise<void> {
    return this.#changes.make(async () => {
      await this.#release();
      this.#choice = undefined;
      this.#feed.macs = [];
      this.#feed.recorder.startConnection();
      try {
        this.#opened = { state: "tap", tap: await listenTo(label, serialSettings, locates, this.#feed) };
      } catch (error) {
        this.#feed.show({ phase: "idle", problem: toProblem(error) });
      }
    });
  }

  /** Records what is open into a folder. It ends when the recording does, with the last status. */
  record(
    folder: FileSystemDirectoryHandle,
    choices: RecordChoices,
    show: (status: RecorderStatus) => void,
  ): Promise<RecorderStatus> {
    const device = (): Device | undefined =>
      this.#jobs.runner.running.length > 0 ? undefined : this.#opened.connection?.device;
    return recordInto(folder, choices, this.#feed, { show, idleDevice: device, lookAgain: () => this.#lookAgain() });
  }

  async stopRecording(): Promise<void> {
    await this.#feed.folderRecording?.stop();
  }

  /** Leaves BGAPI on the port that is open or was chosen last. `reconnect` goes back to BGAPI. */
  openTerminal(): Promise<void> {
    return this.#changes.make(() => this.#openTerminal());
  }

  async type(bytes: Uint8Array): Promise<void> {
    if (!this.#opened.terminal) throw portNotOpen();
    await this.#opened.terminal.write(bytes);
  }

  openCapture(files: readonly File[], format?: CaptureFormat): Promise<void> {
    return this.#changes.make(async (signal) => {
      await this.#release();
      const progress = (loading?: Transfer): void => this.#feed.show({ phase: "opening", loading });
      progress();
      try {
        const deck = await ReplayDeck.open(files, this.#feed.outbox, { signal, progress, format });
        this.#opened = { state: "capture", deck };
        this.#feed.show({ phase: "replay", capture: deck.status });
      } catch (error) {
        this.#feed.show({ phase: "idle", problem: signal.aborted ? undefined : toProblem(error) });
      }
    });
  }

  /** Ends when the page has the state at that position, and gives its place on the time axis. */
  async seek(position: number): Promise<number | undefined> {
    this.#opened.deck?.seek(position);
    this.#feed.changes.note("position");
    await this.#feed.outbox.delivered();
    return this.#opened.deck?.replay.timeOf(position);
  }

  positionAt(time: number): number | undefined {
    return this.#opened.deck?.replay.positionAt(time);
  }

  marksIn(span: TimeSpan): Mark[] {
    return this.#opened.deck?.replay.marks(span) ?? [];
  }

  async searchCapture(filter: Filter): Promise<void> {
    await this.#opened.deck?.search(filter);
  }

  /** Opens the port on which nothing answered, so that a module in its bootloader can be flashed. */
  openUnanswered(): Promise<void> {
    return this.#changes.make(async (signal) => {
      const connection = await this.#backToModule();
      if (!connection) return this.#connect("openUnanswered", signal);
      await connection
        .openUnanswered(signal)
        .catch((error) => this.#feed.show({ ...this.#feed.status, problem: toProblem(error) }));
    });
  }

  reconnect(): Promise<void> {
    return this.#opened.state === "terminal" && !this.#opened.connection
      ? this.#changes.make((signal) => this.#connect("open", signal))
      : this.#reconnect(true);
  }

  disconnect(): Promise<void> {
    return this.#changes.make(async () => {
      if (this.#opened.connection) this.#feed.note("Disconnected");
      await this.#release();
      this.#feed.show({ phase: "idle" });
    });
  }

  jobs(): JobSummary[] {
    return summarizeJobs();
  }

  run(id: number, name: ProcedureName, input: unknown, pauseScript = false, board?: Board): Promise<unknown> {
    if (board) this.#opened.connection?.device.protectPins(board);
    return this.#jobs.run(id, name, input, pauseScript);
  }

  cancel(id: number): void {
    this.#jobs.runner.cancel(id);
  }

  async act(name: ActionName, input: unknown): Promise<unknown> {
    const action = ACTIONS[name] as (simulator: Simulator, input: unknown) => unknown;
    try {
      const simulator = this.#opened.connection?.simulator;
      if (!simulator) throw portNotOpen();
      return await this.#jobs.ownSteps.take(INTERRUPTING_ACTIONS[name], async () => action(simulator, input));
    } finally {
      this.#opened.connection?.showSimulator();
    }
  }

  async #connect(how: "open" | "openUnanswered", signal: AbortSignal): Promise<void> {
    if (!this.#choice) return;
    const { target, serialSettings, locate, sync } = this.#choice;
    const feed = this.#feed;
    await this.#release();
    feed.recorder.startConnection();
    feed.show({ phase: "connecting", target, serialSettings });
    try {
      const simulator =
        target.kind === "simulator" ? pageSimulator(target.index ?? 0, serialSettings.baudRate) : undefined;
      const transport = simulator ? new RestingCable(simulator) : await serialTransport(locate as LocatePort);
      const name = target.kind === "serial" ? target.label : "the simulator";
      feed.note(`Opening ${name} at ${serialSettings.baudRate} baud`);
      const connection = new Connection({ transport, simulator }, serialSettings, feed, {
        isBusy: () => this.#jobs.runner.running.length > 0,
        lookForModule: () => this.#reconnect(false),
      });
      this.#opened = { state: "module", connection };
      allowSync(connection.device, sync);
      await connection[how](signal);
    } catch (error) {
      await this.#release();
      feed.show({ phase: "idle", target, serialSettings, problem: signal.aborted ? undefined : toProblem(error) });
    }
  }

  #reconnect(asked: boolean): Promise<void> {
    return this.#changes.make(async (signal) => {
      if (this.#feed.status.phase === "connected") return;
      await (await this.#backToModule())?.reconnect(asked, signal);
    });
  }

  /** Gives the connection if there is one, and closes a terminal that has its port. */
  async #backToModule(): Promise<Connection | undefined> {
    const { connection, terminal } = this.#opened;
    if (!connection) return undefined;
    this.#opened = { state: "module", connection };
    await terminal?.close();
    return connection;
  }

  /** It never takes the place of a change that the user has asked for. */
  async #lookAgain(): Promise<void> {
    if (!(await this.#changes.settled())) return;
    if (this.#opened.state === "tap")
      await this.#changes.make(async () => this.#opened.tap?.reopen().catch(ignoring("port")));
    else if (this.#feed.status.phase === "lost") await this.#reconnect(false);
  }

  async #openTerminal(): Promise<void> {
    if (!this.#choice) return;
    const { target, locate } = this.#choice;
    if (this.#opened.state === "capture") await this.#release();
    const { connection, terminal: former } = this.#opened;
    this.#opened = { state: "terminal", connection };
    const link = connection?.device.link;
    const serialSettings = link?.serialSettings ?? this.#choice.serialSettings;
    const status = { phase: "terminal", target, serialSettings } as const;
    const lost = (error: unknown): void => this.#feed.show({ ...status, problem: toProblem(error) });
    this.#feed.show(status);
    try {
      this.#jobs.runner.cancelAll();
      await Promise.all([link?.close(), former?.close()]);
      const transport = connection?.transport ?? (await serialTransport(locate as LocatePort));
      const terminal = await PlainTerminal.open(transport, serialSettings, this.#feed.outbox, lost);
      this.#opened = { state: "terminal", connection, terminal };
    } catch (error) {
      lost(error);
    }
  }

  async #release(): Promise<void> {
    const opened = this.#opened;
    this.#opened = NOTHING;
    this.#jobs.runner.cancelAll();
    await closeOpened(opened);
    await this.stopRecording();
    this.#feed.outbox.mirror(UNKNOWN);
  }
}
