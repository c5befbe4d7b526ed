import { type KeyboardEvent, useState } from "react";
import { type Completion, complete } from "../../protocol/completion.ts";
import { usePreferences } from "../state/preferences.ts";
import { useWorkspace } from "../state/workspace.ts";
import { useCommandDraft } from "./command-draft.ts";
import {
  activeIn,
  type LineMode,
  SUGGESTING,
  stepInHistory,
  stepInSuggestions,
  TYPING,
  withoutSuggestions,
} from "./line-mode.ts";

export interface LineEditor {
  text: string;
  mode: LineMode;
  completions: readonly Completion[];
  type(line: string): void;
  /** Unlike an edit, this keeps the answer to the line. */
  clear(): void;
  suggest(): void;
  closeSuggestions(): void;
  /** Says whether the key was one for editing. */
  press(event: KeyboardEvent): boolean;
}

/** The command line's text, with its suggestions and its history. `edited` is called at each edit by the user. */
export function useLineEditor(edited: () => void): LineEditor {
  const draft = useCommandDraft.of(useWorkspace());
  const { text } = useCommandDraft();
  const [mode, setMode] = useState(TYPING);
  const completions = mode.name === "suggesting" ? complete(text) : [];

  function show(next: LineMode, line: string): void {
    draft.setState({ text: line });
    setMode(next);
    edited();
  }

  function type(line: string): void {
    show(line.trim() === "" ? TYPING : SUGGESTING, line);
  }

  function clear(): void {
    draft.setState({ text: "" });
    setMode(TYPING);
  }

  function press({ key, shiftKey }: KeyboardEvent): boolean {
    const step = { ArrowDown: 1, ArrowUp: -1 }[key];
    const active = activeIn(mode);
    const chosen = completions[Math.max(active, 0)];
    if (step && chosen) setMode(stepInSuggestions(mode, step, completions.length));
    else if (step) show(...stepInHistory(mode, text, -step, usePreferences.getState().history));
    else if (key === "Tab" && !shiftKey && chosen && chosen.line !== text) type(chosen.line);
    else if (key === "Enter" && chosen && active >= 0) type(chosen.line);
    else if (key === "Escape") show(withoutSuggestions(mode), text);
    else return false;
    return true;
  }

  return {
    text,
    mode,
    completions,
    type,
    clear,
    press,
    suggest: () => setMode(SUGGESTING),
    closeSuggestions: () => setMode(withoutSuggestions),
  };
}
