import { ChevronRight, X } from "lucide-react";
import {
  type ClipboardEvent,
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useEffectEvent,
  useId,
  useRef,
  useState,
} from "react";
import { parseCommandName, usageOf } from "../../protocol/command-line.ts";
import { type Problem, toProblem } from "../../protocol/failure.ts";
import { COMMANDS, isCommandName } from "../../protocol/messages.ts";
import { Button } from "../controls/button.tsx";
import { Note, ProblemNote } from "../controls/note.tsx";
import { useWhyOffline } from "../state/module.ts";
import { useWorkspace } from "../state/workspace.ts";
import { useCommandDraft } from "./command-draft.ts";
import { CommandHelp, isGroup } from "./command-help.tsx";
import { useLineEditor } from "./line-editor.ts";
import { activeIn } from "./line-mode.ts";
import { useLineSender } from "./line-sender.ts";
import { Suggestions } from "./suggestions.tsx";

export function CommandLine(): ReactNode {
  const workspace = useWorkspace();
  const { summons } = useCommandDraft();
  const editor = useLineEditor(closeNote);
  const sender = useLineSender();
  const offline = useWhyOffline();
  const input = useRef<HTMLInputElement>(null);
  const listId = useId();
  const [mistake, setMistake] = useState<Problem>();
  const [topic, setTopic] = useState<string>();
  const { text, mode, completions } = editor;
  const active = activeIn(mode);
  const name = text.trim().split(/\s/)[0] ?? "";

  const answerSummons = useEffectEvent(() => {
    input.current?.focus();
    editor.suggest();
  });
  useEffect(() => {
    if (summons > 0) answerSummons();
  }, [summons]);

  function closeNote(): void {
    setMistake(undefined);
    useCommandDraft.of(workspace).setState(({ edition }) => ({ edition: edition + 1 }));
  }

  function sendLines(lines: readonly string[], onSent?: () => void): void {
    editor.closeSuggestions();
    setTopic(undefined);
    setMistake(undefined);
    sender.send(lines, onSent).catch((error) => setMistake(toProblem(error)));
  }

  function submit(): void {
    const [first = "", topic = ""] = text.trim().toLowerCase().split(/\s+/);
    if (first === "help" || first === "?") explain(topic);
    else if (first !== "") sendLines([text], editor.clear);
  }

  function explain(topic: string): void {
    try {
      const known = topic === "" || isGroup(topic) ? topic : parseCommandName(topic);
      editor.type("");
      setTopic(known);
    } catch (error) {
      editor.closeSuggestions();
      setMistake(toProblem(error));
    }
  }

  function onPaste(event: ClipboardEvent): void {
    const lines = event.clipboardData
      .getData("text")
      .split(/[\r\n]+/)
      .filter((line) => !/^\s*(#|$)/.test(line));
    if (lines.length < 2) return;
    event.preventDefault();
    sendLines(lines);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (editor.press(event)) event.preventDefault();
    else if (event.key === "Enter") {
      event.preventDefault();
      submit();
    }
  }

  return (
    <div className="relative mt-auto border-line border-t">
      {topic !== undefined && (
        <Note
          actions={
            <Button
              look="quiet"
              size="small"
              icon={X}
              aria-label="Close the help"
              onClick={() => setTopic(undefined)}
            />
          }
        >
          <CommandHelp topic={topic} />
        </Note>
      )}
      <ProblemNote
        problem={mistake ?? sender.problem}
        actions={<Button look="quiet" size="small" icon={X} aria-label="Dismiss" onClick={closeNote} />}
      />
      {mode.name === "suggesting" && (
        <Suggestions
          id={listId}
          completions={completions}
          active={active}
          onChoose={editor.type}
          about={isCommandName(name) ? { usage: usageOf(name), help: COMMANDS[name].help } : undefined}
        />
      )}
      <div className="flex items-center gap-1 px-2 py-1">
        <ChevronRight aria-hidden className="text-accent" />
        <input
          ref={input}
          role="combobox"
          aria-label="Command line"
          aria-autocomplete="list"
          aria-expanded={completions.length > 0}
          aria-controls={completions.length > 0 ? listId : undefined}
          aria-activedescendant={completions[active] && `${listId}-${active}`}
          autoComplete="off"
          autoCapitalize="off"
          spellCheck={false}
          placeholder="Type a command, such as system_hello, or help. Tab completes, ↑ recalls."
          value={text}
          onChange={(event) => editor.type(event.target.value)}
          onKeyDown={onKeyDown}
          onPaste={onPaste}
          onBlur={editor.closeSuggestions}
          className="h-6.5 min-w-0 flex-1 rounded px-1 font-mono text-xs"
        />
        <Button size="small" busy={sender.running} why={offline} onClick={submit}>
          Send
        </Button>
      </div>
    </div>
  );
}
