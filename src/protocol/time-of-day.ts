const TWO_DIGITS = Array.from({ length: 60 }, (_, value) => String(value).padStart(2, "0"));

/** The local time of day, to the millisecond. */
export function formatTime(at: number): string {
  const date = new Date(at);
  const clock = `${TWO_DIGITS[date.getHours()]}:${TWO_DIGITS[date.getMinutes()]}:${TWO_DIGITS[date.getSeconds()]}`;
  return `${clock}.${String(date.getMilliseconds()).padStart(3, "0")}`;
}

/** A log with times alone is read as of 1970. */
export function hasDate(at: number | string): boolean {
  return new Date(at).getFullYear() > 1970;
}

/** The local time to the second, such as `2027-01-04 09:05:07`. */
export function dateAndTime(at: number | string): string {
  const date = new Date(at);
  return hasDate(at) ? date.toLocaleString("sv") : date.toLocaleTimeString("sv");
}

/** Speeds up a `format` for times that follow each other: it is asked once for each second. Its text ends in `.000` and `tail`. */
export function bySecond(format: (at: number) => string, tail = ""): (at: number) => string {
  const endings = Array.from({ length: 1000 }, (_, ms) => String(ms).padStart(3, "0") + tail);
  let second = Number.NaN;
  let lead = "";
  return (at) => {
    const whole = Math.trunc(at);
    if (!(whole >= second && whole < second + 1000)) {
      lead = format(whole).slice(0, -3 - tail.length);
      second = 1000 * Math.floor(whole / 1000);
    }
    return lead + endings[whole - second];
  };
}

/** As JSON has it: the date and the time in UTC. */
export const formatIsoTime = bySecond((at) => new Date(at).toISOString(), "Z");
