import { CircleAlert, CircleCheck, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { Problem } from "../../protocol/failure.ts";
import { formatResult } from "../../protocol/results.ts";

const TONES = {
  info: { Icon: Info, box: "bg-raised", icon: "text-muted" },
  good: { Icon: CircleCheck, box: "bg-accent-soft", icon: "text-accent" },
  warn: { Icon: TriangleAlert, box: "bg-warn-soft", icon: "text-warn" },
  bad: { Icon: CircleAlert, box: "bg-bad-soft", icon: "text-bad" },
};

interface NoteProps {
  tone?: keyof typeof TONES;
  actions?: ReactNode;
  children: ReactNode;
}

export function Note({ tone = "info", actions, children }: NoteProps): ReactNode {
  const { Icon, box, icon } = TONES[tone];
  return (
    <div
      role={tone === "bad" ? "alert" : "status"}
      className={`flex flex-wrap items-start gap-2 rounded-md px-3 py-2 ${box}`}
    >
      <Icon aria-hidden className={`mt-0.5 ${icon}`} />
      <div className="wrap-anywhere min-w-0 flex-1 basis-48">{children}</div>
      {actions}
    </div>
  );
}

/** What happened, its result code, and what to do next. Nothing, if there is no problem. */
export function ProblemNote({ problem, actions }: { problem: Problem | undefined; actions?: ReactNode }): ReactNode {
  if (!problem) return null;
  return (
    <Note tone={problem.kind === "cancelled" ? "info" : "bad"} actions={actions}>
      <p className="font-medium">
        {problem.message}{" "}
        {problem.code !== undefined && <code className="font-normal text-xs">{formatResult(problem.code)}</code>}
      </p>
      {problem.advice && <p>{problem.advice}</p>}
    </Note>
  );
}
