import type { Params } from "../../protocol/messages.ts";
import { mustBe, type Reader } from "../../protocol/readers.ts";

/** The module's clock knows no time zone. */
export type ClockTime = Params<"hardware_rtc_set_time">;

/** Such as `2031-05-17 09:30:00`, which sorts by time. */
export function formatClockTime({ year, month, day, hour, minute, second }: ClockTime): string {
  const padded = (...parts: number[]): string[] => parts.map((part) => String(part).padStart(2, "0"));
  return `${padded(year, month, day).join("-")} ${padded(hour, minute, second).join(":")}`;
}

export function localTime(date: Date): ClockTime {
  return {
    year: date.getFullYear(),
    month: date.getMonth() + 1,
    day: date.getDate(),
    hour: date.getHours(),
    minute: date.getMinutes(),
    second: date.getSeconds(),
  };
}

export function requirePossible(time: ClockTime, label: string): ClockTime {
  const { year, month, day, hour, minute, second } = time;
  if (!(year >= 2000 && year <= 2099)) mustBe(label, "in the years 2000 to 2099");
  const normal = new Date(Date.UTC(year, month - 1, day, hour, minute, second)).toJSON();
  const text = formatClockTime(time);
  return normal?.startsWith(text.replace(" ", "T")) ? time : mustBe(label, `a time that exists, and ${text} does not`);
}

export const clockTime: Reader<ClockTime> = (text, label) => {
  const parts = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:T|,?\s+)(\d\d?):(\d\d)(?::(\d\d))?$/i.exec(text.trim());
  if (!parts) mustBe(label, "a date and time such as 2031-05-17 09:30:00");
  const part = (index: number): number => Number(parts[index] ?? 0);
  const time = { year: part(1), month: part(2), day: part(3), hour: part(4), minute: part(5), second: part(6) };
  return requirePossible(time, label);
};
