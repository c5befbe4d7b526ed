import { type UseMutationResult, useMutation, useQuery } from "@tanstack/react-query";
import { create } from "zustand";
import { type Problem, toProblem } from "../../protocol/failure.ts";
import type { ContactStatus } from "../../provisioning/shared/contact.ts";
import type { RunView, SetupView } from "../../worker/station/api.ts";
import { startStationWorker } from "../../worker/station/client.ts";
import { asLongWrite } from "../state/long-write.ts";
import { usePreferences } from "../state/preferences.ts";
import { queryClient } from "../state/query-client.ts";
import { sound } from "./sound.ts";

/** Under "browser", since none of it belongs to the console's own module. */
export const SETUP_KEY = ["browser", "station", "setup"];
export const LEDGER_KEY = ["browser", "station", "ledger"];

interface RunState extends RunView {
  /** Between the press of Start and the end of the run. */
  active: boolean;
  problem?: Problem;
  /** Whether the browser has promised not to clear the ledger. */
  persisted?: boolean;
}

/** What the station reports by itself. It goes on while another page is shown. */
export const useRun = create<RunState>(() => ({ phase: "stopped", tiles: [], passes: 0, others: 0, active: false }));

/** How a station that has joined a shared ledger stands with it. */
export const useContact = create<{ status?: ContactStatus }>(() => ({}));

export function rereadLedger(): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: LEDGER_KEY });
}

const worker = startStationWorker({
  changed(view) {
    const { passes, others } = useRun.getState();
    useRun.setState(view);
    if (view.passes === passes && view.others === others) return;
    if (queryClient.getQueryData<SetupView>(SETUP_KEY)?.settings.sound) sound(view.others > others ? "bad" : "good");
    queryClient.invalidateQueries({ queryKey: LEDGER_KEY }, { cancelRefetch: false });
  },
  heard(status) {
    const before = useContact.getState().status;
    useContact.setState({ status });
    if (before && Boolean(before.offline) !== Boolean(status?.offline)) rereadLedger();
  },
  crashed: (message) =>
    useRun.setState({
      phase: "stopped",
      problem: { kind: "failed", message: `The station's worker failed: ${message}.`, advice: "Reload the page." },
    }),
});

export const { desk: ask, books: askBooks, office: askOffice } = worker;

export function problemOf(error: unknown): Problem | undefined {
  return error ? toProblem(error) : undefined;
}

export function useSetup(): { setup?: SetupView; problem?: Problem } {
  const forever = Number.POSITIVE_INFINITY;
  const { data, error } = useQuery({
    queryKey: SETUP_KEY,
    queryFn: () => ask("restore"),
    staleTime: forever,
    gcTime: forever,
  });
  return { setup: data, problem: problemOf(error) };
}

/** Runs a change of the setup, and shows what the worker makes of it. */
export function useEdit(): UseMutationResult<SetupView, Error, () => Promise<SetupView>> {
  return useMutation({
    mutationFn: (edit) => edit(),
    onSuccess: (setup) => void queryClient.setQueryData(SETUP_KEY, setup),
    // An edit can carry a secret.
    gcTime: 0,
  });
}

export function useWhyLocked(): string | undefined {
  return useRun(({ active }) => active) ? "The station is running. Stop it first." : undefined;
}

export async function startRun(): Promise<void> {
  useRun.setState({ active: true, problem: undefined, halted: undefined });
  Promise.resolve(navigator.storage?.persist()).then((persisted = false) => useRun.setState({ persisted }));
  const running = asLongWrite("a factory run", () => ask("run", usePreferences.getState().line));
  useRun.setState({ problem: await running.then(() => undefined, toProblem), active: false });
}
