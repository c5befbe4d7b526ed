import { proxy, wrap } from "comlink";
import { Failure } from "../../protocol/failure.ts";
import type { ContactStatus } from "../../provisioning/shared/contact.ts";
import type { RunView } from "./api.ts";
import type { Parts, StationHost } from "./host.ts";

type Methods<Part> = { [Name in keyof Part & string]: Extract<Part[Name], (...args: never[]) => unknown> };

export type Ask<Part> = <Name extends keyof Methods<Part>>(
  name: Name,
  ...args: Parameters<Methods<Part>[Name]>
) => Promise<Awaited<ReturnType<Methods<Part>[Name]>>>;

interface StationListener {
  changed(view: RunView): void;
  heard(status: ContactStatus | undefined): void;
  crashed(message: string): void;
}

/** Starts the station's own worker, and gives the way to call each of its parts. */
export function startStationWorker({ changed, heard, crashed }: StationListener): {
  [Part in keyof Parts]: Ask<Parts[Part]>;
} {
  const worker = new Worker(new URL("./station-worker.ts", import.meta.url), { type: "module" });
  worker.addEventListener("error", (event) => crashed(event.message ?? "it could not be loaded"));
  const folder = location.origin + location.pathname.replace(/[^/]*$/, "");
  const host = new (wrap<typeof StationHost>(worker))(folder, proxy(changed), proxy(heard));
  const asking =
    (part: keyof Parts) =>
    async (name: string, ...args: unknown[]): Promise<never> => {
      const answer = await (await host).call(part, name, args);
      if ("value" in answer) return answer.value as never;
      const { kind, message, advice, code } = answer.problem;
      throw new Failure(kind, message, advice, code);
    };
  return { desk: asking("desk"), books: asking("books"), office: asking("office") };
}
