import { WrongModule } from "../device/connection/same-module.ts";
import type { Device } from "../device/device.ts";
import type { Job } from "../device/job.ts";
import type { AnyProcedure, JobHazard } from "../device/jobs/declare.ts";
import type { Mirror } from "../device/mirror.ts";
import { withScriptPaused } from "../device/script/pause.ts";
import { Listeners } from "../link/listeners.ts";
import { onAbort } from "../link/time.ts";
import { cancelled, type Failure, isFailure } from "../protocol/failure.ts";
import { aboutJob, JOBS, type JobInput, type JobName, type JobOutput, type JobProgress } from "./catalogue.ts";
import { confirmShownModule, refuseAnotherModule } from "./confirm-module.ts";

/** An entry of the list of running work. */
export interface RunningWork {
  /** The caller's own number for it. */
  id?: number;
  /** What it does, in one sentence. */
  label: string;
  /** To cancel it leaves the module half written. */
  overwrites?: boolean;
  /** Its name, if it must not be cut short. */
  longWrite?: string;
  /** What its progress counts, if that is not bytes. */
  progressCounts?: string;
}

export interface RunRequest<Progress = never> extends Job<Progress> {
  id?: number;
  /**
   * Puts the job's question. It throws if the answer is no. It gives `given` if nobody had to be asked, and `asked` if a person
   * has answered, who may have swapped the module meanwhile.
   */
  consent(question: JobHazard): Promise<"asked" | "given">;
  /** The MACs by which the user knows the module. They are left out where nobody can have swapped it. */
  macs?: readonly string[];
  /** Hears that the module on the port is not shown to be that one, with the mirror as it was before the check. */
  unconfirmed?(failure: Failure, shown: Mirror): Promise<void>;
  /** Gets what the job's preview has found. */
  previewed?(found: never): void;
  /** A job that needs the radio keeps the module's script from stepping in. */
  pauseScript?: boolean;
  /** Wraps the procedure alone, which a job that is declined never reaches. */
  around?(perform: () => Promise<unknown>): Promise<unknown>;
}

interface Entry {
  work: RunningWork;
  controller: AbortController;
  /** It waits for a person, and sends nothing. */
  isAsking: boolean;
}

function untilAborted<Result>(signal: AbortSignal, work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const stop = onAbort(signal, () => reject(cancelled()));
    work.then(resolve, reject).finally(stop);
  });
}

/** The only way in which the page and the command line run a job: its preview, its question, the MAC check, and its procedure. */
export class Runner {
  readonly changed = new Listeners<readonly RunningWork[]>();
  readonly #entries = new Set<Entry>();

  /** A job that waits for an answer is not running. */
  get running(): RunningWork[] {
    return [...this.#entries].filter(({ isAsking }) => !isAsking).map(({ work }) => work);
  }

  cancel(id: number): void {
    for (const { work, controller } of this.#entries) if (work.id === id) controller.abort();
  }

  cancelAll(): void {
    for (const { controller } of this.#entries) controller.abort();
  }

  /** Lists work that needs no module, so that it can be seen and cancelled like a job. */
  track<Result>(work: RunningWork, perform: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    return this.#listed(work, undefined, ({ controller }) => perform(controller.signal));
  }

  run<Name extends JobName>(
    name: Name,
    device: Device,
    given: JobInput<Name>,
    request: RunRequest<JobProgress<Name>>,
  ): Promise<JobOutput<Name>> {
    const about = aboutJob(name);
    const overwrites =
      typeof about.overwrites === "function" ? about.overwrites(given, device.state) : about.overwrites;
    const { help: label, longWrite, progressCounts } = about;
    const work = { id: request.id, label, overwrites, longWrite, progressCounts };
    return this.#listed(work, request.signal, async (entry) => {
      const { signal } = entry.controller;
      const input = about.preview ? await about.preview(device, given, { signal }) : given;
      if (about.preview) request.previewed?.(input as never);
      const question = about.hazard?.(input, device.state, device);
      const wasAsked = question ? (await this.#ask(entry, () => request.consent(question))) === "asked" : false;
      if (overwrites) await checkModule(confirmShownModule, device, request, signal);
      else if (wasAsked) await checkModule(refuseAnotherModule, device, request, signal);
      const perform = (): Promise<unknown> =>
        (JOBS[name] as AnyProcedure)(device, input as never, { signal, progress: request.progress });
      const pauses = request.pauseScript && about.needsRadio;
      const whole = pauses ? () => withScriptPaused(device, perform, signal) : perform;
      return (await (request.around ? request.around(whole) : whole())) as JobOutput<Name>;
    });
  }

  async #listed<Result>(
    work: RunningWork,
    signal: AbortSignal | undefined,
    perform: (entry: Entry) => Promise<Result>,
  ): Promise<Result> {
    const entry = { work, controller: new AbortController(), isAsking: false };
    const stop = onAbort(signal, () => entry.controller.abort());
    this.#entries.add(entry);
    this.changed.tell(this.running);
    try {
      return await perform(entry);
    } finally {
      stop();
      this.#entries.delete(entry);
      this.changed.tell(this.running);
    }
  }

  async #ask<Answer>(entry: Entry, ask: () => Promise<Answer>): Promise<Answer> {
    entry.isAsking = true;
    this.changed.tell(this.running);
    const answer = await untilAborted(entry.controller.signal, ask());
    entry.isAsking = false;
    this.changed.tell(this.running);
    return answer;
  }
}

async function checkModule(
  check: typeof confirmShownModule,
  device: Device,
  { macs, unconfirmed }: Pick<RunRequest, "macs" | "unconfirmed">,
  signal: AbortSignal,
): Promise<void> {
  const shown = device.state;
  try {
    if (macs) await check(device, macs, signal);
  } catch (error) {
    if (error instanceof WrongModule || isFailure(error, "silent")) await unconfirmed?.(error, shown);
    throw error;
  }
}
