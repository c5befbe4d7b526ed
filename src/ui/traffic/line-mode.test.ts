import { expect, test } from "vitest";
import { SUGGESTING, stepInHistory, stepInSuggestions, TYPING, withoutSuggestions } from "./line-mode.ts";

test("goes back through the history, stops at its start, and returns to what was typed", () => {
  let [mode, text] = [SUGGESTING, "draft"];
  const shown = [1, 1, 1, -1, -1, -1].map((step) => {
    [mode, text] = stepInHistory(withoutSuggestions(mode), text, step, ["old", "new"]);
    return text;
  });
  expect([shown, mode]).toEqual([["new", "old", "old", "new", "draft", "draft"], TYPING]);
});

test("enters the suggestions at either end, and goes round", () => {
  const after = (...steps) => steps.reduce((mode, step) => stepInSuggestions(mode, step, 3), SUGGESTING).active;
  expect([after(1), after(-1), after(-1, 1), after(1, -1)]).toEqual([0, 2, 0, 2]);
});
