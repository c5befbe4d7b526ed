import {
  ChevronLeft,
  ChevronRight,
  CircleCheck,
  type LucideIcon,
  Power,
  SkipBack,
  SkipForward,
  TriangleAlert,
  WifiOff,
} from "lucide-react";
import { type ReactNode, useEffect } from "react";
import type { MarkKind } from "../../diagnostics/timeline.ts";
import type { CaptureStatus } from "../../worker/api.ts";
import { Button } from "../controls/button.tsx";
import { Note } from "../controls/note.tsx";
import { rowById } from "../traffic/traffic-log.ts";
import { useTraffic } from "../traffic/traffic-store.ts";
import { moveTo, usePosition } from "./position.ts";

const MARKS: Record<MarkKind, { Icon: LucideIcon; look: string }> = {
  boot: { Icon: Power, look: "text-muted" },
  join: { Icon: CircleCheck, look: "text-accent" },
  drop: { Icon: WifiOff, look: "text-warn" },
  error: { Icon: TriangleAlert, look: "text-bad" },
};

const count = new Intl.NumberFormat("en").format;

/** Choosing a row moves the position, and moving the position chooses its row, once the drawer has it. */
function linkToDrawer(): () => void {
  function reveal(): void {
    const row = rowById(useTraffic.getState().view.rows, usePosition.getState().toReveal);
    if (!row) return;
    usePosition.setState({ toReveal: undefined });
    useTraffic.setState({ selected: row });
  }
  const subscriptions = [
    usePosition.subscribe(reveal),
    useTraffic.subscribe(({ selected }, before) =>
      selected && selected !== before.selected && selected.id !== usePosition.getState().position
        ? moveTo(selected.id)
        : reveal(),
    ),
  ];
  return () => {
    for (const unsubscribe of subscriptions) unsubscribe();
    usePosition.setState({}, true);
  };
}

export default function Timeline({ capture: { length, marks, warning } }: { capture: CaptureStatus }): ReactNode {
  const position = usePosition((state) => state.position ?? length);
  const previous = marks.findLast(({ seq }) => seq < position);
  const next = marks.find(({ seq }) => seq > position);
  useEffect(linkToDrawer, []);
  return (
    <section aria-label="Timeline" className="flex flex-col gap-1 border-line border-b bg-surface px-3 py-1.5">
      {warning && <Note tone="warn">{warning}</Note>}
      <div className="flex flex-wrap items-end gap-x-3">
        <div className="min-w-0 flex-1 basis-64">
          <div aria-hidden className="relative mx-2 h-4">
            {marks.map(({ seq, kind, label }) => {
              const { Icon, look } = MARKS[kind];
              return (
                <button
                  key={seq}
                  type="button"
                  tabIndex={-1}
                  title={`Frame ${seq}: ${label}`}
                  onClick={() => moveTo(seq)}
                  style={{ left: `${(100 * seq) / length}%` }}
                  className={`absolute -translate-x-1/2 cursor-pointer rounded-full bg-surface ${look}`}
                >
                  <Icon className="size-3.5" />
                </button>
              );
            })}
          </div>
          <input
            type="range"
            aria-label="Frame"
            min={0}
            max={length}
            value={position}
            onChange={(event) => moveTo(Number(event.target.value))}
            className="block w-full"
          />
        </div>
        <div className="flex items-center">
          <Button
            look="quiet"
            size="small"
            icon={SkipBack}
            aria-label="Previous boot, join, drop or error"
            why={!previous && "There is no earlier mark."}
            onClick={() => previous && moveTo(previous.seq)}
          />
          <Button
            look="quiet"
            size="small"
            icon={ChevronLeft}
            aria-label="Previous frame"
            why={position === 0 && "This is the start."}
            onClick={() => moveTo(position - 1)}
          />
          <Button
            look="quiet"
            size="small"
            icon={ChevronRight}
            aria-label="Next frame"
            why={position === length && "This is the end."}
            onClick={() => moveTo(position + 1)}
          />
          <Button
            look="quiet"
            size="small"
            icon={SkipForward}
            aria-label="Next boot, join, drop or error"
            why={!next && "There is no later mark."}
            onClick={() => next && moveTo(next.seq)}
          />
          <span
            style={{ minWidth: `${2 * count(length).length + 10}ch` }}
            className="pl-2 text-right text-muted text-xs tabular-nums"
          >
            Frame {count(position)} of {count(length)}
          </span>
        </div>
      </div>
    </section>
  );
}
