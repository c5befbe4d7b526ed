import { withNewest } from "../newest.ts";
import { pinName, pinsIn } from "./pins.ts";

const CHANGES_KEPT = 200;

export interface LevelHistory {
  /** The first level that was read, and each that differed from the one before. */
  changes: readonly { at: number; level: number }[];
  readAt: number;
}

/** By the pin's name. */
export type Levels = Readonly<Record<string, LevelHistory>>;

export function withLevels(
  levels: Levels | undefined,
  { port, mask, data }: { port: number; mask: number; data: number },
  at: number,
): Levels {
  const next = { ...levels };
  for (const pin of pinsIn(mask)) {
    const [name, level] = [pinName({ port, pin }), (data >> pin) & 1];
    const before = next[name]?.changes ?? [];
    const changes = before.at(-1)?.level === level ? before : withNewest(before, { at, level }, CHANGES_KEPT);
    next[name] = { changes, readAt: at };
  }
  return next;
}
