import { memo, type ReactNode, useEffect, useState } from "react";
import { lengthText, OUTAGE_LAYERS, type Outage } from "../../../diagnostics/outages/outage.ts";
import type { OutageReport } from "../../../diagnostics/outages/report.ts";
import { formatDate } from "../../../protocol/describe.ts";
import { dateAndTime, hasDate } from "../../../protocol/time-of-day.ts";

const DAYS_SHOWN = 31;
/** Of outages that begin within one such part of a day, the first stands for the rest. */
const PLACES_A_DAY = 144;
/** A month can have thousands of marks. So many are added in one frame, which keeps the page quick. */
const MARKS_A_FRAME = 300;

interface Day {
  start: number;
  end: number;
}

/** The last days of the capture, by this computer's clock. One of them may have 23 or 25 hours. */
function daysOf({ from, to }: OutageReport): Day[] {
  const days: Day[] = [];
  for (let last = to; last >= from && days.length < DAYS_SHOWN; last = (days[0] as Day).start - 1)
    days.unshift({ start: new Date(last).setHours(0, 0, 0, 0), end: new Date(last).setHours(24, 0, 0, 0) });
  return days;
}

function within<Stretch extends { start: number; lengthMs: number }>(
  day: Day,
  stretches: readonly Stretch[],
): { stretch: Stretch; style: { left: string; width: string } }[] {
  const shareOf = (time: number): number => Math.min(1, Math.max(0, (time - day.start) / (day.end - day.start)));
  const places = new Map<number, { stretch: Stretch; left: number; right: number }>();
  for (const stretch of stretches) {
    if (stretch.start >= day.end || stretch.start + stretch.lengthMs < day.start) continue;
    const left = shareOf(stretch.start);
    const place = Math.floor(left * PLACES_A_DAY);
    places.set(place, { stretch, left, ...places.get(place), right: shareOf(stretch.start + stretch.lengthMs) });
  }
  return [...places.values()].map(({ stretch, left, right }) => ({
    stretch,
    style: { left: `${100 * left}%`, width: `${100 * (right - left)}%` },
  }));
}

function describe({ layer, start, lengthMs }: Outage): string {
  return `${OUTAGE_LAYERS[layer]} outage at ${dateAndTime(start)}, ${lengthText(lengthMs)}`;
}

interface CalendarProps {
  report: OutageReport;
  onChoose(outage: Outage): void;
}

const DayMarks = memo(
  ({ start, end, report, onChoose }: Day & CalendarProps): ReactNode => (
    <>
      {within({ start, end }, report.gaps).map(({ style }) => (
        <span key={style.left} style={style} title="Nobody listened" className="absolute inset-y-0 bg-surface" />
      ))}
      {within({ start, end }, report.outages).map(({ stretch, style }) => {
        const label = describe(stretch);
        return (
          <button
            key={stretch.seq}
            type="button"
            tabIndex={-1}
            style={style}
            title={label}
            aria-label={label}
            onClick={() => onChoose(stretch)}
            className="absolute inset-y-0 min-w-1.5 cursor-pointer bg-bad"
          />
        );
      })}
    </>
  ),
);

/** How many of the days have their marks so far. */
function useDaysMarked({ outages, gaps }: OutageReport): number {
  const step = outages.length + gaps.length <= MARKS_A_FRAME ? DAYS_SHOWN : Math.floor(MARKS_A_FRAME / PLACES_A_DAY);
  const [count, setCount] = useState(step);
  useEffect(() => {
    if (count >= DAYS_SHOWN) return;
    const frame = requestAnimationFrame(() => setCount(count + step));
    return () => cancelAnimationFrame(frame);
  }, [count, step]);
  return count;
}

/** Days against hours. A nightly fault shows as a column. */
export function OutageCalendar({ report, onChoose }: CalendarProps): ReactNode {
  const heard = [{ start: report.from, lengthMs: report.to - report.from }];
  const daysMarked = useDaysMarked(report);
  return (
    <div translate="no" className="grid grid-cols-[auto_minmax(0,1fr)] items-center gap-x-2 gap-y-1 text-muted text-xs">
      <div aria-hidden className="col-start-2 flex justify-between">
        {["00:00", "06:00", "12:00", "18:00", "24:00"].map((hour) => (
          <span key={hour}>{hour}</span>
        ))}
      </div>
      {daysOf(report).map((day, index) => (
        <div key={day.start} className="contents">
          <span className="col-start-1 font-mono">{hasDate(day.start) && formatDate(day.start)}</span>
          <div className="relative h-6 rounded-sm border border-line contain-layout">
            {within(day, heard).map(({ style }) => (
              <span key={style.left} style={style} className="absolute inset-y-0 bg-accent-soft" />
            ))}
            {index < daysMarked && <DayMarks {...day} report={report} onChoose={onChoose} />}
          </div>
        </div>
      ))}
    </div>
  );
}
