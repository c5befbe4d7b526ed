import { CircleCheck, CircleDashed, CircleX, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { type Diagnosis, type Finding, LAYERS } from "../../../diagnostics/health/finding.ts";
import { dateAndTime } from "../../../protocol/time-of-day.ts";
import { Button } from "../../controls/button.tsx";
import { moveTo } from "../../replay/position.ts";
import { useWorkspace } from "../../state/workspace.ts";

const STATUSES = {
  ok: <CircleCheck role="img" aria-label="ok" className="text-accent" />,
  warning: <TriangleAlert role="img" aria-label="warning" className="text-warn" />,
  problem: <CircleX role="img" aria-label="problem" className="text-bad" />,
  "not-tested": <CircleDashed role="img" aria-label="not tested" className="text-muted" />,
};

function FindingBox({
  finding: { severity, title, at, evidence, advice },
  inCapture,
  isOver,
}: {
  finding: Finding;
  inCapture: boolean;
  isOver?: boolean;
}): ReactNode {
  const workspace = useWorkspace();
  return (
    <div
      className={`wrap-anywhere ml-6 flex flex-col gap-1 rounded-md px-3 py-2 ${isOver ? "bg-raised" : severity === "problem" ? "bg-bad-soft" : "bg-warn-soft"}`}
    >
      <div className="flex flex-wrap items-baseline justify-between gap-x-3">
        <h3 className="font-semibold">{title}</h3>
        {at !== undefined && <span className="text-muted text-xs">Last seen {dateAndTime(at)}</span>}
      </div>
      <ul translate="no" aria-label="Evidence" className="flex flex-col gap-0.5 font-mono text-xs">
        {evidence.map(({ seq, text }) => (
          <li key={seq ?? text}>
            {inCapture && seq && (
              <Button size="small" className="mr-2 font-sans" onClick={() => moveTo(workspace, seq)}>
                Frame {seq}
              </Button>
            )}
            {text}
          </li>
        ))}
      </ul>
      <p>
        <span className="font-medium">Next:</span> {advice}
      </p>
    </div>
  );
}

export function Findings({ diagnosis, inCapture }: { diagnosis: Diagnosis; inCapture: boolean }): ReactNode {
  return (
    <>
      <ol aria-label="Layers, from the link up" className="flex flex-col gap-2">
        {diagnosis.layers.map(({ layer, status, summary, findings }) => (
          <li key={layer} className="flex flex-col gap-1.5">
            <div className="flex flex-wrap items-center gap-x-2">
              {STATUSES[status]}
              <span className="w-28 font-medium">{LAYERS[layer]}</span>
              <span
                translate={layer === "wifi" && summary.startsWith("Joined") ? "no" : undefined}
                className="wrap-anywhere @xl:basis-0 grow basis-full @xl:pl-0 pl-6 text-muted"
              >
                {summary}
              </span>
            </div>
            {findings.map((finding) => (
              <FindingBox key={finding.title} finding={finding} inCapture={inCapture} />
            ))}
          </li>
        ))}
      </ol>
      {diagnosis.earlier.length > 0 && (
        <section aria-label="Earlier faults" className="flex flex-col gap-1.5 border-line border-t pt-2">
          <p className="font-medium">Earlier, and not seen since</p>
          {diagnosis.earlier.map((finding) => (
            <FindingBox key={finding.title} finding={finding} inCapture={inCapture} isOver />
          ))}
        </section>
      )}
    </>
  );
}
