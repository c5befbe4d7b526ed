import { DAY_MS, HOUR_MS } from "../protocol/units.ts";

const UNITS = { d: DAY_MS, h: HOUR_MS, min: 60_000, s: 1000, ms: 1 };

export const DURATION = /^(\d{1,12}(\.\d{1,6})? ?(d|h|min|s|ms) ?){1,5}$/;

/** Of a text that fits `DURATION`, such as `90s` or `1h 30min`. */
export function msOf(duration: string): number {
  let ms = 0;
  for (const [, count, unit] of duration.matchAll(/([\d.]+) ?([a-z]+)/g))
    ms += Number(count) * UNITS[unit as keyof typeof UNITS];
  return Math.round(ms * 1000) / 1000;
}

/** To the millisecond, in the form that `msOf` reads. */
export function durationOf(ms: number): string {
  const parts: string[] = [];
  let left = Math.round(ms);
  for (const unit of ["d", "h", "min"] as const) {
    if (left >= UNITS[unit]) parts.push(`${Math.floor(left / UNITS[unit])}${unit}`);
    left %= UNITS[unit];
  }
  if (left > 0 || parts.length === 0) parts.push(`${left / 1000}s`);
  return parts.join(" ");
}
