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

const ISO_ENDINGS = Array.from({ length: 1000 }, (_, ms) => `${String(ms).padStart(3, "0")}Z`);
/** Times mostly follow each other, so the text of the last second is kept. */
const last = { second: Number.NaN, lead: "" };

/** As JSON has it: the date and the time in UTC. */
export function formatIsoTime(at: number): string {
  const whole = Math.trunc(at);
  if (!(whole >= last.second && whole < last.second + 1000)) {
    last.lead = new Date(whole).toISOString().slice(0, -"000Z".length);
    last.second = 1000 * Math.floor(whole / 1000);
  }
  return last.lead + ISO_ENDINGS[whole - last.second];
}
