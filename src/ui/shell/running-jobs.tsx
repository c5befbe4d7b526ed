import { CircleCheck, CircleX, LoaderCircle, X } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { formatSize } from "../../protocol/units.ts";
import { Button } from "../controls/button.tsx";
import { type PageJob, transferIn, useJobs } from "../state/jobs.ts";
import { hrefOf, useRoute } from "../state/route.ts";
import { useWorkspace } from "../state/workspace.ts";
import { PANELS } from "./panels.ts";

/** A job that ends sooner than this is not worth a place in the bar, unless it fails out of sight. */
const SHOWN_AFTER_MS = 700;
const END_SHOWN_MS = 8000;

function amountOf({ progress, progressCounts, first }: PageJob, now: number): string {
  const transfer = transferIn(progress);
  if (!transfer) return "";
  const share = `${Math.floor((100 * transfer.done) / transfer.total)}%`;
  if (progressCounts || !first || transfer.done <= first.done || now <= first.at) return share;
  return `${share}, ${formatSize(Math.round((1000 * (transfer.done - first.done)) / (now - first.at)))}/s`;
}

function outcomeOf({ ended }: PageJob): string | undefined {
  if (!ended) return undefined;
  return !ended.problem ? "done" : ended.problem.kind === "cancelled" ? "stopped" : "failed";
}

function titleOf({ route }: PageJob): string {
  return (PANELS.find((panel) => panel.route === route) ?? PANELS[0])?.title ?? "";
}

function Chip({ job, now }: { job: PageJob; now: number }): ReactNode {
  const { confirm } = useWorkspace();
  const outcome = outcomeOf(job);
  const Icon = !outcome ? LoaderCircle : outcome === "done" ? CircleCheck : CircleX;

  async function cancel(): Promise<void> {
    const body = `${job.label}\n\nWhat it has begun to write stays half written.`;
    if (!job.overwrites || (await confirm({ title: "Stop this job?", body, action: "Stop it" })))
      job.controller.abort();
  }

  return (
    <li
      title={job.ended?.problem?.message ?? job.label}
      className={`flex h-7 items-center gap-1.5 whitespace-nowrap rounded-md pl-2 text-xs ${outcome ? "pr-2" : ""} ${outcome === "failed" ? "bg-bad-soft text-bad" : "bg-raised"}`}
    >
      <Icon aria-hidden className={outcome ? "" : "animate-spin"} />
      <a href={hrefOf(job.route)} className="font-medium underline-offset-2 hover:underline">
        {titleOf(job)}: {outcome ?? "at work"}
      </a>
      {!outcome && (
        <>
          <span translate="no" className="tabular-nums empty:hidden">
            {amountOf(job, now)}
          </span>
          <Button look="quiet" size="small" icon={X} aria-label={`Cancel this: ${job.label}`} onClick={cancel} />
        </>
      )}
    </li>
  );
}

/** The shown module's jobs that take a while, and how they ended. A failure stays until its panel has been seen. */
export default function RunningJobs(): ReactNode {
  const jobs = Object.entries(useJobs());
  const route = useRoute();
  const [, tick] = useState(0);
  const [seen] = useState(() => new WeakSet<AbortController>());
  const now = performance.now();
  const isRecent = ({ ended }: PageJob): boolean => !ended || now - ended.at < END_SHOWN_MS;
  const shown = jobs.filter(([, job]) => {
    if (outcomeOf(job) === "failed" && job.route === route) seen.add(job.controller);
    if (outcomeOf(job) === "failed" && !seen.has(job.controller)) return true;
    return isRecent(job) && (job.ended?.at ?? now) - job.startedAt >= SHOWN_AFTER_MS;
  });
  const changes = jobs.some(([, job]) => isRecent(job));
  useEffect(() => {
    const timer = changes ? setInterval(() => tick((count) => count + 1), SHOWN_AFTER_MS / 2) : undefined;
    return () => clearInterval(timer);
  }, [changes]);
  const running = shown.filter(([, { ended }]) => !ended);
  const lastEnded = shown
    .filter(([, { ended }]) => ended)
    .sort(([, a], [, b]) => (a.ended?.at ?? 0) - (b.ended?.at ?? 0))
    .slice(-1);
  const last = lastEnded[0]?.[1];
  return (
    <>
      <ul aria-label="Jobs" className="flex flex-wrap gap-1 empty:hidden max-lg:order-last">
        {[...lastEnded, ...running].map(([slot, job]) => (
          <Chip key={slot} job={job} now={now} />
        ))}
      </ul>
      <span aria-live="polite" className="sr-only">
        {last && `A job of the ${titleOf(last)} panel has ended: ${outcomeOf(last)}.`}
      </span>
    </>
  );
}
