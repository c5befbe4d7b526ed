import { create } from "zustand";

/** The command line's text. `summons` counts the times that something else has asked it to take the focus. */
export const useCommandDraft = create<{ text: string; summons: number }>(() => ({ text: "", summons: 0 }));

export function startCommand(text: string): void {
  useCommandDraft.setState(({ summons }) => ({ text, summons: summons + 1 }));
}
