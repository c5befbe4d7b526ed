import { proxy, wrap } from "comlink";
import { Failure } from "../../protocol/failure.ts";
import type { RunView } from "./api.ts";
import type { Desk, StationHost } from "./host.ts";

export type Ask = <Name extends keyof Desk>(
  name: Name,
  ...args: Parameters<Desk[Name]>
) => Promise<Awaited<ReturnType<Desk[Name]>>>;

/** Starts the station's own worker, and gives the way to call it. */
export function startStationWorker(changed: (view: RunView) => void, crashed: (message: string) => void): Ask {
  const worker = new Worker(new URL("./station-worker.ts", import.meta.url), { type: "module" });
  worker.addEventListener("error", (event) => crashed(event.message ?? "it could not be loaded"));
  const host = new (wrap<typeof StationHost>(worker))(proxy(changed));
  return async (name, ...args) => {
    const answer = await (await host).call(name, args);
    if ("value" in answer) return answer.value as never;
    const { kind, message, advice, code } = answer.problem;
    throw new Failure(kind, message, advice, code);
  };
}
