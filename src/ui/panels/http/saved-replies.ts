import { create } from "zustand";
import type { Reply } from "../../../device/http/reply.ts";
import { Failure, type Problem, toProblem } from "../../../protocol/failure.ts";
import { REPLIES_KEY, readReplies, replyName, writeReplies } from "./stored-replies.ts";

interface SavedReplies {
  replies: readonly Reply[];
  /** Why what is stored cannot be read. Nothing is written over it. */
  unreadable: Problem | undefined;
}

function storageProblem(error: unknown): Problem {
  const message = "The browser does not let this page use its storage, or has no room left.";
  return toProblem(
    error instanceof Failure ? error : new Failure("failed", message, "Check its settings for this site."),
  );
}

function load(): SavedReplies {
  try {
    return { replies: readReplies(localStorage.getItem(REPLIES_KEY)), unreadable: undefined };
  } catch (error) {
    return { replies: [], unreadable: storageProblem(error) };
  }
}

export const useSavedReplies = create<SavedReplies>(load);

window.addEventListener("storage", () => useSavedReplies.setState(load()));

/** Gives the reason if it could not be done. */
function store(next: () => readonly Reply[]): Problem | undefined {
  try {
    localStorage.setItem(REPLIES_KEY, writeReplies(next()));
    useSavedReplies.setState(load());
    return undefined;
  } catch (error) {
    return storageProblem(error);
  }
}

/** Read afresh, because another tab may have saved some. */
function allBut(reply: Reply): Reply[] {
  return readReplies(localStorage.getItem(REPLIES_KEY)).filter((other) => replyName(other) !== replyName(reply));
}

export function saveReply(reply: Reply): Problem | undefined {
  return store(() => [...allBut(reply), reply]);
}

export function deleteReply(reply: Reply): Problem | undefined {
  return store(() => allBut(reply));
}

export function discardReplies(): Problem | undefined {
  return store(() => []);
}
