import type { StoreApi } from "zustand";
import { type Question, workspaceStore } from "./workspace.ts";

export interface QuestionState {
  open?: Question & { id: number; answer(yes: boolean): void };
}

/** A module's open question. It is seen only while that module is shown, so it never takes the place of another's. */
export const useQuestion = workspaceStore<QuestionState>(() => ({}));

let lastId = 0;

export function askQuestion(store: StoreApi<QuestionState>, question: Question): Promise<boolean> {
  withdrawQuestion(store);
  return new Promise((resolve) => {
    const id = ++lastId;
    function answer(yes: boolean): void {
      if (store.getState().open?.id === id) store.setState({ open: undefined });
      resolve(yes);
    }
    store.setState({ open: { ...question, id, answer } });
  });
}

/** Answers the open question with no, because what it says is no longer true. */
export function withdrawQuestion(store: StoreApi<QuestionState>): void {
  store.getState().open?.answer(false);
}
