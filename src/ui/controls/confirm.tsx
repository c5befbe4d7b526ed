import { type ReactNode, useRef } from "react";
import { create } from "zustand";
import { moduleName, useModule } from "../state/module.ts";
import { askQuestion, type QuestionState, useQuestion } from "../state/question.ts";
import type { Question } from "../state/workspace.ts";
import { Button } from "./button.tsx";
import { Modal } from "./modal.tsx";
import { withoutCommandLine } from "./page-words.ts";

const usePageQuestion = create<QuestionState>(() => ({}));

/** For a question that is about no single module, such as the station's. A panel takes `confirm` from `useWorkspace`. */
export function confirm(question: Question): Promise<boolean> {
  return askQuestion(usePageQuestion, question);
}

function Dialog({ question, about }: { question: NonNullable<QuestionState["open"]>; about?: string }): ReactNode {
  const agreed = useRef(false);
  return (
    <Modal label={question.title} onClose={() => question.answer(agreed.current)}>
      <form method="dialog" className="flex flex-col gap-3 p-4">
        <div>
          <h2 className="font-semibold text-base">{question.title}</h2>
          {about && (
            <p translate="no" className="font-mono text-muted text-xs">
              {about}
            </p>
          )}
        </div>
        <div className="wrap-anywhere max-h-[50dvh] overflow-y-auto whitespace-pre-line">
          {typeof question.body === "string" ? withoutCommandLine(question.body) : question.body}
        </div>
        <div className="flex justify-end gap-2">
          <Button type="submit">Cancel</Button>
          <Button
            type="submit"
            look="danger"
            onClick={() => {
              agreed.current = true;
            }}
          >
            {question.action}
          </Button>
        </div>
      </form>
    </Modal>
  );
}

export function ConfirmDialog(): ReactNode {
  const ofPage = usePageQuestion((state) => state.open);
  const ofModule = useQuestion((state) => state.open);
  const name = useModule((state) => moduleName(state, "with port"));
  if (ofPage) return <Dialog key={ofPage.id} question={ofPage} />;
  return ofModule && <Dialog key={ofModule.id} question={ofModule} about={name} />;
}
