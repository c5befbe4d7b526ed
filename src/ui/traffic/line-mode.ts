/** What the arrow keys of the command line move through. */
export type LineMode =
  | { name: "typing" }
  /** `active` is the place of the marked suggestion, or -1. */
  | { name: "suggesting"; active: number }
  /** The text is from `depth` lines back in the history, and `draft` was typed before going there. */
  | { name: "recalling"; depth: number; draft: string };

export const TYPING: LineMode = { name: "typing" };
export const SUGGESTING: LineMode = { name: "suggesting", active: -1 };

export function activeIn(mode: LineMode): number {
  return mode.name === "suggesting" ? mode.active : -1;
}

export function withoutSuggestions(mode: LineMode): LineMode {
  return mode.name === "suggesting" ? TYPING : mode;
}

/** One step down or up among `count` suggestions, and round at their ends. */
export function stepInSuggestions(mode: LineMode, step: number, count: number): LineMode {
  const from = Math.max(activeIn(mode), step > 0 ? -1 : 0);
  return { name: "suggesting", active: (from + step + count) % count };
}

/** One step back in the history, or forward to the draft. */
export function stepInHistory(
  mode: LineMode,
  text: string,
  step: number,
  history: readonly string[],
): [mode: LineMode, text: string] {
  const { depth: from, draft } = mode.name === "recalling" ? mode : { depth: 0, draft: text };
  const depth = Math.max(0, Math.min(history.length, from + step));
  return depth === 0 ? [TYPING, draft] : [{ name: "recalling", depth, draft }, history.at(-depth) as string];
}
