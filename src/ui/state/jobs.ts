import type { Problem } from "../../protocol/failure.ts";
import type { ProcedureName } from "../../worker/api.ts";
import type { Basis } from "../../worker/basis.ts";
import { type Workspace, workspaceStore } from "./workspace.ts";

export interface PageJob {
  name: ProcedureName;
  /** Its help in the catalogue, and the route of the panel from which it was started. */
  label: string;
  route: string;
  controller: AbortController;
  /** By `performance.now()`. */
  startedAt: number;
  progress?: unknown;
  /** What its progress counts, if that is not bytes. */
  progressCounts?: string;
  /** The first progress in bytes of the present transfer, from which its rate is counted. */
  first?: { at: number; done: number };
  /** To cancel it leaves the module half written. */
  overwrites?: boolean;
  /** What the panel showed of its input when it began, and what its result rests on. */
  inputs?: readonly unknown[];
  basis?: Basis;
  ended?: { at: number; output?: unknown; problem?: Problem };
}

/** The last run of each slot. */
export const useJobs = workspaceStore<Record<string, PageJob>>(() => ({}));

export function transferIn(progress: unknown): { done: number; total: number } | undefined {
  const { done, total } = Object(progress);
  return typeof done === "number" && total > 0 ? { done, total } : undefined;
}

export function updateJob(workspace: Workspace, slot: string, { controller }: PageJob, change: Partial<PageJob>): void {
  useJobs.of(workspace).setState(({ [slot]: job }) => {
    if (job?.controller !== controller) return {};
    const [before, now] = [transferIn(job.progress), transferIn(change.progress)];
    const restarts = now && (!before || before.done === 0 || now.done < before.done);
    return { [slot]: { ...job, ...change, first: restarts ? { at: performance.now(), done: now.done } : job.first } };
  });
}
