import type { TimeSpan } from "../../diagnostics/timeline.ts";
import { formatDate, spansDays } from "../../protocol/describe.ts";
import { formatTime } from "../../protocol/time-of-day.ts";
import { HOUR_MS } from "../../protocol/units.ts";

/** A short capture counts seconds from its start. A long one shows the clock, as finely as the `width` of the view needs. */
export function axisLabel(at: number, { from, to }: TimeSpan, width: number): string {
  const decimals = width < 1000 ? 3 : width < 60_000 ? 1 : 0;
  if (to - from < HOUR_MS) return `${((at - from) / 1000).toFixed(decimals)} s`;
  const time = formatTime(at).slice(0, width >= HOUR_MS ? 5 : decimals === 0 ? 8 : 9 + decimals);
  return spansDays(from, to) ? `${formatDate(at)} ${time}` : time;
}
