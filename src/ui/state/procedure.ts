import { toProblem } from "../../protocol/failure.ts";
import type { DependsOnInput, InputOf, OutputOf, ProcedureName, ProgressOf } from "../../worker/api.ts";
import { currentBoard } from "./board.ts";
import { type PageJob, updateJob, useJobs } from "./jobs.ts";
import { useModule } from "./module.ts";
import { type Outcome, outcomeOf, outdatedBy } from "./outdated.ts";
import { useRoute } from "./route.ts";
import { stillRunning } from "./running.ts";
import { useWorkspace, type Workspace, workspaceStore } from "./workspace.ts";

export interface Procedure<Name extends ProcedureName> extends Outcome<OutputOf<Name>> {
  /**
   * Asks first if the job declares a hazard. It never rejects: a failure shows in `problem`. It says whether the job worked.
   * `use` gets the output, even if the panel has been left.
   */
  run(input: InputOf<Name>, use?: (output: OutputOf<Name>) => void): Promise<boolean>;
  cancel(): void;
  running: boolean;
  /** By `performance.now()`, and 0 if it has not run. */
  startedAt: number;
  /** The last that was reported. It stays after the run has ended, to show how far it got. */
  progress: ProgressOf<Name> | undefined;
}

/** Whether the jobs that need the radio pause the module's own script. */
export const usePauseScript = workspaceStore(() => false);

/** Follows one run in its slot. Gives its output in a list, which is empty if it failed or the user said no. */
async function runInSlot<Name extends ProcedureName>(
  workspace: Workspace,
  slot: string,
  input: InputOf<Name>,
  begun: Pick<PageJob, "route" | "inputs"> & { name: Name },
): Promise<[OutputOf<Name>] | []> {
  const store = useJobs.of(workspace);
  const job: PageJob = { ...begun, label: "", controller: new AbortController(), startedAt: performance.now() };
  const update = (change: Partial<PageJob>): void => updateJob(workspace, slot, job, change);
  store.setState({ [slot]: job });
  try {
    const output = await workspace.session.run(begun.name, input, {
      signal: job.controller.signal,
      pauseScript: usePauseScript.of(workspace).getState(),
      board: currentBoard(),
      async ask(question) {
        // Until the user has agreed, the job has not begun.
        store.setState(({ [slot]: _, ...others }) => others, true);
        const agreed = await workspace.confirm({ ...question, body: question.body + stillRunning(workspace) });
        if (agreed) store.setState({ [slot]: { ...job, startedAt: performance.now() } });
        return agreed;
      },
      listed: ({ label, overwrites, progressCounts }) => update({ label, overwrites, progressCounts }),
      progress: (progress) => update({ progress }),
      ended: (basis) => update({ basis }),
    });
    update({ ended: { at: performance.now(), output } });
    return [output];
  } catch (error) {
    update({ ended: { at: performance.now(), problem: toProblem(error) } });
    return [];
  }
}

/**
 * A procedure in the worker. Its state is kept by `slot` and not by component, so a job can still be followed and cancelled
 * after the user has been to another panel. A result is withdrawn when one of `inputs` changes.
 * A job that declares `input` must be given them.
 */
export function useProcedure<Name extends ProcedureName>(
  name: Name,
  ...[slot = name, inputs]: DependsOnInput<Name> extends true
    ? [slot: string | undefined, inputs: readonly unknown[]]
    : [slot?: string, inputs?: readonly unknown[]]
): Procedure<Name> {
  const workspace = useWorkspace();
  const route = useRoute();
  const job = useJobs((jobs) => jobs[slot]);
  const cause = useModule(({ changes }) => outdatedBy(job?.basis, changes));
  const ended = job?.ended;
  const ending = {
    succeeded: ended !== undefined && !ended.problem,
    output: ended?.output as OutputOf<Name> | undefined,
    problem: ended?.problem,
    basis: job?.basis,
    inputs: job?.inputs,
  };
  const outcome = outcomeOf(ending, cause, inputs);
  return {
    ...outcome,
    async run(input, use) {
      const outputs = await runInSlot(workspace, slot, input, { name, route, inputs });
      for (const output of outputs) use?.(output);
      return outputs.length > 0;
    },
    cancel: () => job?.controller.abort(),
    running: job !== undefined && !ended,
    startedAt: job?.startedAt ?? 0,
    progress: outcome.withdrawn ? undefined : (job?.progress as ProgressOf<Name> | undefined),
  };
}
