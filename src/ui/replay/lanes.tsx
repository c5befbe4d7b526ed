import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { type MouseEvent, memo, type ReactNode, useDeferredValue } from "react";
import type { Mark, MarkKind, TimeSpan } from "../../diagnostics/timeline.ts";
import { useWorkspace } from "../state/workspace.ts";
import { moveTo } from "./position.ts";

const LANES = ["Boots", "Radio", "Join", "Sockets", "Errors"] as const;
const LOOKS: Record<MarkKind, readonly [lane: number, look: string]> = {
  boot: [0, "bg-ink"],
  radio: [1, "bg-muted"],
  join: [2, "bg-accent"],
  drop: [2, "bg-warn"],
  socket: [3, "bg-accent"],
  error: [4, "bg-bad"],
};
const TICKS = [0, 0.25, 0.5, 0.75, 1];
const NO_MARKS: Mark[] = [];

const leftOf = (at: number, { from, to }: TimeSpan): string => `${(100 * (at - from)) / (to - from)}%`;

const Marks = memo(function Marks({ marks, from, to }: TimeSpan & { marks: readonly Mark[] }): ReactNode {
  const workspace = useWorkspace();
  return marks.map(({ seq, kind, label, time }) => (
    <button
      key={seq}
      type="button"
      tabIndex={-1}
      data-lane={LANES[LOOKS[kind][0]]}
      title={`Frame ${seq}: ${label}`}
      onClick={() => moveTo(workspace, seq)}
      style={{ left: leftOf(time, { from, to }), top: 12 * LOOKS[kind][0] + 1 }}
      className={`absolute h-2.5 w-1.5 -translate-x-1/2 cursor-pointer rounded-xs ${LOOKS[kind][1]}`}
    />
  ));
});

interface LanesProps {
  shown: TimeSpan;
  time: number;
  /** The words for a place on the axis. */
  labelOf(time: number): string;
}

/** For the mouse. The timeline's buttons and its slider reach the same frames. */
export function Lanes({ shown, time, labelOf }: LanesProps): ReactNode {
  const workspace = useWorkspace();
  const { data: marks = NO_MARKS } = useQuery({
    queryKey: ["marks", shown],
    queryFn: () => workspace.session.marksIn(shown),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const { from, to } = shown;
  // There can be thousands, so they are drawn in the background.
  const drawn = useDeferredValue(marks);

  async function goToPointer({ target, currentTarget, clientX }: MouseEvent<HTMLElement>): Promise<void> {
    if (target !== currentTarget) return;
    const { left, width } = currentTarget.getBoundingClientRect();
    const position = await workspace.session.positionAt(from + ((to - from) * (clientX - left)) / width);
    if (position !== undefined) moveTo(workspace, position);
  }

  return (
    <div aria-hidden className="grid grid-cols-[auto_1fr] gap-x-2 text-[10px] text-muted leading-3">
      <div>
        {LANES.map((lane) => (
          <div key={lane}>{lane}</div>
        ))}
      </div>
      <div className="overflow-hidden rounded-sm bg-[repeating-linear-gradient(var(--color-raised)_0_12px,var(--color-page)_12px_24px)] px-1">
        {/* biome-ignore lint/a11y/noStaticElementInteractions lint/a11y/useKeyWithClickEvents: the slider is its keyboard */}
        <div onClick={goToPointer} className="relative h-full cursor-crosshair">
          <Marks marks={drawn} from={from} to={to} />
          <div style={{ left: leftOf(time, shown) }} className="pointer-events-none absolute inset-y-0 w-px bg-ink" />
        </div>
      </div>
      <div translate="no" data-axis className="col-start-2 flex justify-between tabular-nums">
        {TICKS.map((share) => (
          <span key={share}>{labelOf(from + share * (to - from))}</span>
        ))}
      </div>
    </div>
  );
}
