import { proxy, type Remote, wrap } from "comlink";
import { onAbort } from "../link/time.ts";
import type { LineSettings } from "../link/transport.ts";
import { Failure } from "../protocol/failure.ts";
import type { ActionInput, ActionName, ActionOutput } from "../simulator/actions/all.ts";
import type { InputOf, OutputOf, ProcedureName, ProgressOf, Settled, Target, Update } from "./api.ts";
import type { Session } from "./session.ts";

function unwrap<Value>(settled: Settled<unknown>): Value {
  if ("value" in settled) return settled.value as Value;
  const { kind, message, advice, code } = settled.problem;
  throw new Failure(kind, message, advice, code);
}

export interface ClientListener {
  update(update: Update): void;
  crashed(message: string): void;
}

/** The page's end of a session in the worker. The worker starts at the first call. */
export class SessionClient {
  readonly #listener: ClientListener;
  readonly #progress = new Map<number, (progress: never) => void>();
  #session: Promise<Remote<Session>> | undefined;
  #lastJob = 0;

  constructor(listener: ClientListener) {
    this.#listener = listener;
  }

  async connect(target: Target, line: LineSettings): Promise<void> {
    await (await this.#remote()).connect(target, line);
  }

  async openCapture(file: File): Promise<void> {
    await (await this.#remote()).openCapture(file);
  }

  async seek(position: number): Promise<void> {
    await (await this.#remote()).seek(position);
  }

  async openUnanswered(): Promise<void> {
    await (await this.#remote()).openUnanswered();
  }

  async reconnect(): Promise<void> {
    await (await this.#remote()).reconnect();
  }

  async disconnect(): Promise<void> {
    await (await this.#remote()).disconnect();
  }

  async act<Name extends ActionName>(name: Name, input: ActionInput<Name>): Promise<ActionOutput<Name>> {
    return unwrap(await (await this.#remote()).act(name, input));
  }

  async run<Name extends ProcedureName>(
    name: Name,
    input: InputOf<Name>,
    job: { signal?: AbortSignal; progress?: (progress: ProgressOf<Name>) => void } = {},
  ): Promise<OutputOf<Name>> {
    const session = await this.#remote();
    const id = ++this.#lastJob;
    if (job.progress) this.#progress.set(id, job.progress);
    const running = session.run(id, name, input);
    const stop = onAbort(job.signal, () => session.cancel(id));
    const settled = await running.finally(() => {
      stop();
      this.#progress.delete(id);
    });
    return unwrap(settled);
  }

  #remote(): Promise<Remote<Session>> {
    if (this.#session) return this.#session;
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.addEventListener("error", (event) => this.#listener.crashed(event.message ?? "it could not be loaded"));
    const RemoteSession = wrap<typeof Session>(worker);
    this.#session = new RemoteSession(proxy(async (update: Update) => this.#take(update)));
    return this.#session;
  }

  #take(update: Update): void {
    this.#listener.update(update);
    for (const [id, progress] of Object.entries(update.progress ?? {}))
      this.#progress.get(Number(id))?.(progress as never);
  }
}
