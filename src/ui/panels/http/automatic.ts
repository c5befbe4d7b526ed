import { create } from "zustand";
import type { Reply } from "../../../device/http/reply.ts";
import { type Problem, toProblem } from "../../../protocol/failure.ts";
import { session, useModule } from "../../state/module.ts";
import { useSavedReplies } from "./saved-replies.ts";

/** Whether the worker answers with the saved replies. It is off for each new connection. */
export const useAutomatic = create<{ isOn: boolean; problem?: Problem }>(() => ({ isOn: false }));

function tellWorker(): void {
  if (useModule.getState().link.phase !== "connected") return;
  const replies: readonly Reply[] = useAutomatic.getState().isOn ? useSavedReplies.getState().replies : [];
  session.run("answerAutomatically", replies).catch((error) => useAutomatic.setState({ problem: toProblem(error) }));
}

export function setAutomatic(isOn: boolean): void {
  useAutomatic.setState({ isOn, problem: undefined });
  tellWorker();
}

// These hold while another panel is open too.
useSavedReplies.subscribe(tellWorker);
useModule.subscribe(({ link }, before) => {
  if (link.phase === before.link.phase) return;
  if (link.phase === "idle") setAutomatic(false);
  else tellWorker();
});
