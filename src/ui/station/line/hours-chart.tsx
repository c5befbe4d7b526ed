import type { ReactNode } from "react";
import { dateAndTime } from "../../../protocol/time-of-day.ts";
import { HOUR_MS } from "../../../protocol/units.ts";
import type { LineFigures } from "../../../provisioning/ledger-client/answers.ts";

const SHOWN_HOURS = 24;

const nameOf = (time: number): string => dateAndTime(time).slice(0, -3);

/** A bar for each of the hours up to the last attempt, the idle ones too. */
export function HoursChart({ hours }: Pick<LineFigures, "hours">): ReactNode {
  const byStart = new Map(hours.map((hour) => [Date.parse(hour.start), hour]));
  const last = Math.max(...byStart.keys());
  const first = last - (SHOWN_HOURS - 1) * HOUR_MS;
  const bars = Array.from({ length: SHOWN_HOURS }, (_, place) => {
    const time = first + place * HOUR_MS;
    const { passes = 0, others = 0 } = byStart.get(time) ?? {};
    return { time, passes, others, words: `${nameOf(time)}: ${passes} passed, ${others} did not` };
  });
  const most = Math.max(...bars.map(({ passes, others }) => passes + others));
  const described = bars.filter(({ time }) => byStart.has(time)).map(({ words }) => words);
  return (
    <figure className="flex flex-col gap-1 text-muted text-xs">
      <figcaption>Attempts by the hour: passes below, the others outlined above. The tallest bar is {most}.</figcaption>
      <div role="img" aria-label={described.join(". ")} className="flex h-20 gap-0.5 border-edge border-b">
        {bars.map(({ time, passes, others, words }) => (
          <div key={time} title={words} className="flex flex-1 flex-col justify-end hover:bg-raised">
            {others > 0 && (
              <div className="border border-bad bg-bad-soft" style={{ height: `${(100 * others) / most}%` }} />
            )}
            <div className="bg-accent" style={{ height: `${(100 * passes) / most}%` }} />
          </div>
        ))}
      </div>
      <div className="flex justify-between tabular-nums">
        <span>{nameOf(first)}</span>
        <span>{nameOf(last + HOUR_MS)}</span>
      </div>
    </figure>
  );
}
