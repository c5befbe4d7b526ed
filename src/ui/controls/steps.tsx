import { Circle, CircleCheck, CircleX, LoaderCircle } from "lucide-react";
import type { ReactNode } from "react";

const MARKS = {
  done: <CircleCheck role="img" aria-label="done" className="text-accent" />,
  running: <LoaderCircle role="img" aria-label="running" className="animate-spin text-accent" />,
  stopped: <CircleX role="img" aria-label="stopped" className="text-bad" />,
  waiting: <Circle role="img" aria-label="not reached" className="text-edge" />,
};

interface StepsProps<Stage extends string> {
  label: string;
  /** Each stage's words, in order. */
  stages: Readonly<Record<Stage, string>>;
  current: Stage | undefined;
  /** Without it, the stages show as a plan. */
  job: { running: boolean; succeeded: boolean } | undefined;
  /** Stands beside the current stage. */
  detail?: ReactNode;
}

/** The stages of a procedure, and how far it has come. */
export function Steps<Stage extends string>({ label, stages, current, job, detail }: StepsProps<Stage>): ReactNode {
  const names = Object.keys(stages) as Stage[];
  const reached = !job ? -1 : job.succeeded ? names.length : current ? names.indexOf(current) : 0;
  return (
    <ol aria-label={label} className="flex flex-col gap-1">
      {names.map((name, index) => (
        <li
          key={name}
          aria-current={index === reached ? "step" : undefined}
          className={`flex items-center gap-2 ${index > reached ? "text-muted" : ""}`}
        >
          {MARKS[index < reached ? "done" : index > reached ? "waiting" : job?.running ? "running" : "stopped"]}
          <span>
            {stages[name]} {index === reached && <span className="text-muted text-xs">{detail}</span>}
          </span>
        </li>
      ))}
    </ol>
  );
}
