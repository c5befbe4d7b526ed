import type { QueryClient } from "@tanstack/react-query";
import { createContext, type ReactNode, use } from "react";
import { createStore, type StoreApi, useStore } from "zustand";
import type { Mirror } from "../../device/mirror.ts";
import type { SessionClient } from "../../worker/client.ts";

export interface Question {
  title: string;
  /** What will be lost or cut. */
  body: ReactNode;
  /** The verb on the button. */
  action: string;
}

/**
 * One module or capture, with all that the page holds about it. A page has one or more, and shows one at a time.
 * A handler keeps the workspace in which it was made, so work that is begun on one module never goes on with another.
 */
export interface Workspace {
  readonly id: number;
  readonly session: SessionClient;
  readonly queryClient: QueryClient;
  /** The module's state at this moment, for a handler. A component uses `useMirror`. */
  readMirror(): Mirror;
  /** Asks before a step that destroys data or can cut the link. The dialog names this module, and waits until it is shown. */
  confirm(question: Question): Promise<boolean>;
}

export const WorkspaceContext = createContext<Workspace | undefined>(undefined);

export function useWorkspace(): Workspace {
  const workspace = use(WorkspaceContext);
  if (!workspace) throw new Error("This component is outside a workspace.");
  return workspace;
}

/** Gives each workspace a value of its own, which is made when it is first asked for. */
export function perWorkspace<Value>(make: (workspace: Workspace) => Value): (workspace: Workspace) => Value {
  const values = new WeakMap<Workspace, Value>();
  return (workspace) => {
    if (!values.has(workspace)) values.set(workspace, make(workspace));
    return values.get(workspace) as Value;
  };
}

/** A hook that reads the store of the workspace around the component. `of` gives the store itself. */
export interface WorkspaceStore<State> {
  (): State;
  <Selected>(select: (state: State) => Selected): Selected;
  of(workspace: Workspace): StoreApi<State>;
}

/** Like zustand's `create`, with one store for each workspace. */
export function workspaceStore<State>(initial: () => State): WorkspaceStore<State> {
  const of = perWorkspace(() => createStore(initial));
  // biome-ignore lint/correctness/noComponentHookFactories: a store is made once, at the top of its file
  function useSelected(select = (state: State): unknown => state): unknown {
    return useStore(of(useWorkspace()), select);
  }
  return Object.assign(useSelected, { of }) as WorkspaceStore<State>;
}
