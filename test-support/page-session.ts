import { onTestFinished, vi } from "vitest";
import { DEFAULT_LINE } from "../src/link/transport.ts";
import { toProblem } from "../src/protocol/failure.ts";
import { Simulator } from "../src/simulator/simulator.ts";
import { outcomeOf, outdatedBy } from "../src/ui/state/outdated.ts";
import { Session } from "../src/worker/session.ts";
import { finish } from "./rig.ts";

const { attach } = Simulator.prototype;

/** A worker's session on the fake clock, connected to a simulator, with what the page would show of each job. */
export async function pageSession(given) {
  const page = { ended: {}, progress: {} };
  const session = new Session(
    async ({ link, changes, ended, progress }) => {
      Object.assign(page, { link: link ?? page.link, changes: changes ?? page.changes });
      Object.assign(page.ended, ended);
      Object.assign(page.progress, progress);
    },
    async () => true,
  );
  let simulator = given;
  const spy = vi.spyOn(Simulator.prototype, "attach").mockImplementation(function (host) {
    simulator ??= this;
    return attach.call(simulator, host);
  });
  onTestFinished(() => spy.mockRestore());
  await finish(session.connect({ kind: "simulator" }, DEFAULT_LINE));
  let lastId = 0;

  function start(name, input) {
    const id = ++lastId;
    const ending = { succeeded: false };
    const done = session.run(id, name, input).then(
      (output) => Object.assign(ending, { succeeded: true, output }),
      (error) => Object.assign(ending, { problem: toProblem(error) }),
    );
    const shown = () => outcomeOf({ ...ending, basis: page.ended[id] }, outdatedBy(page.ended[id], page.changes));
    return { id, done, shown, cancel: () => session.cancel(id), progress: () => page.progress[id] };
  }

  async function run(name, input) {
    const job = start(name, input);
    await finish(job.done);
    return job;
  }

  return { session, simulator, page, start, run, pass: (ms) => vi.advanceTimersByTimeAsync(ms) };
}
