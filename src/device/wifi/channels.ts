import { Failure } from "../../protocol/failure.ts";
import { mustBe, type Reader } from "../../protocol/readers.ts";

export const ALL_CHANNELS: readonly number[] = Array.from({ length: 13 }, (_, index) => index + 1);

export function checkChannels(channels: readonly number[]): void {
  if (!channels.every((channel) => ALL_CHANNELS.includes(channel)))
    throw new Failure("input", "Channels run from 1 to 13.");
}

/** Reads `1, 6 11` or `1-11`. */
export const readChannels: Reader<number[]> = (text, label) => {
  const words = text.replace(/\s*[-–]\s*/g, "-").split(/[\s,;]+/);
  const spans = words.filter(Boolean).map((word) => {
    const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(word) ?? [];
    const [first, last] = [Number(from), Number(to)];
    if (!(first >= 1 && first <= last && last <= 13)) mustBe(label, "numbers from 1 to 13, such as 1, 6, 11 or 1-11");
    return ALL_CHANNELS.slice(first - 1, last);
  });
  return ALL_CHANNELS.filter((channel) => spans.some((span) => span.includes(channel)));
};
