import type { Job } from "../device/job.ts";
import type { JobHazard } from "../device/jobs/declare.ts";
import type { Recording } from "../diagnostics/recorder.ts";
import { isJobName, type JobName } from "../jobs/catalogue.ts";
import { Runner } from "../jobs/runner.ts";
import { portNotOpen } from "../link/transport.ts";
import { cancelled, isFailure } from "../protocol/failure.ts";
import type { ProcedureName } from "./api.ts";
import type { Connection } from "./connection.ts";
import { OwnSteps } from "./own-steps.ts";
import type { PageFeed } from "./page-feed.ts";
import { EXTENTS, READINGS } from "./readings.ts";

/** Puts a job's question to the user, and gives the answer. */
export type AskPage = (id: number, question: JobHazard) => Promise<boolean>;

/** What is open in the session at this moment. */
interface Sources {
  connection(): Connection | undefined;
  capture(): Recording | undefined;
}

/** Hands the page's calls to the runner, and tells the page what is running and how each has ended. */
export class PageJobs {
  readonly runner = new Runner();
  readonly ownSteps = new OwnSteps();
  readonly #feed: PageFeed;
  readonly #sources: Sources;
  readonly #ask: AskPage;

  constructor(feed: PageFeed, sources: Sources, ask: AskPage) {
    this.#feed = feed;
    this.#sources = sources;
    this.#ask = ask;
    this.runner.changed.add((running) => {
      feed.outbox.status({ running });
      sources.connection()?.tidy();
    });
  }

  async run(id: number, name: ProcedureName, input: unknown, pauseScript: boolean): Promise<unknown> {
    const { outbox, changes } = this.#feed;
    let hasFailed = false;
    try {
      return await (isJobName(name) ? this.#runJob(id, name, input, pauseScript) : this.#read(id, name, input));
    } catch (error) {
      hasFailed = true;
      if (isFailure(error, "silent")) changes.note("silence");
      throw error;
    } finally {
      outbox.ended(id, changes.basisOf(name, hasFailed));
      // The page sees the job's last progress and its effect on the mirror before it sees it end.
      await outbox.delivered();
    }
  }

  #connected(): Connection {
    const connection = this.#sources.connection();
    if (!connection || this.#feed.status.phase !== "connected") throw portNotOpen();
    return connection;
  }

  #runJob(id: number, name: JobName, input: unknown, pauseScript: boolean): Promise<unknown> {
    const connection = this.#connected();
    return this.runner.run(name, connection.device, input as never, {
      id,
      pauseScript,
      around: (perform) => this.ownSteps.around(name, input, perform),
      progress: (value) => this.#feed.outbox.progress(id, value),
      consent: async (question) => {
        // The question names the other work that it can cut short.
        await this.#feed.outbox.delivered();
        if (!(await this.#ask(id, question))) throw cancelled();
        this.#connected();
        return "asked";
      },
      macs: connection.simulator ? undefined : this.#feed.macs,
      unconfirmed: (failure, shown) => connection.giveUp(failure, shown),
    });
  }

  #read(id: number, name: keyof typeof READINGS, input: unknown): Promise<unknown> {
    const read = READINGS[name] as (recording: Recording, input: unknown, job: Job<unknown>) => Promise<unknown>;
    const recording = this.#sources.capture() ?? this.#feed.recorder.snapshot(EXTENTS[name]);
    return this.runner.track({ id, label: "Go through the traffic." }, (signal) =>
      read(recording, input, { signal, progress: (value) => this.#feed.outbox.progress(id, value) }),
    );
  }
}
