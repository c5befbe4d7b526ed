import { ArrowLeft } from "lucide-react";
import type { ReactNode } from "react";
import type { Problem } from "../../protocol/failure.ts";
import { Badge } from "../controls/badge.tsx";
import { ManualLink } from "../controls/manual-link.tsx";
import { ProblemNote } from "../controls/note.tsx";
import { WorkerTroubleNote } from "../controls/worker-trouble-note.tsx";
import { hrefOf, useRoute } from "../state/route.ts";
import { ClaimsView } from "./claims-view.tsx";
import { ContactBadge } from "./contact-notes.tsx";
import { LedgerAlerts } from "./ledger-alerts.tsx";
import { LineView } from "./line/line-view.tsx";
import { RecordsView } from "./records-view.tsx";
import { RunView } from "./run-view.tsx";
import { SetupView } from "./setup-view.tsx";
import { restartWorker, useRun, useSetup } from "./station-state.ts";

const VIEWS = [
  { route: "station", title: "Run", manual: "operator", View: RunView },
  { route: "station/setup", title: "Setup", manual: "factory", View: SetupView },
  { route: "station/records", title: "Records", manual: "factory", View: RecordsView },
  { route: "station/claims", title: "Unfinished", manual: "factory", View: ClaimsView },
  { route: "station/line", title: "Line", manual: "factory", View: LineView },
] as const;
const LINK = "inline-flex h-8 items-center gap-1.5 rounded-md px-2.5 font-medium hover:bg-raised";
const STALLED: Problem = {
  kind: "failed",
  message: "The station's worker does not answer.",
  advice: "If it is busy with a large file, wait. A restart aborts the busy units, and secrets must be given again.",
};

export default function StationPage(): ReactNode {
  const route = useRoute();
  const { setup, problem } = useSetup();
  const [crash, stalled] = [useRun((run) => run.crash), useRun((run) => run.stalled)];
  const shown = VIEWS.find((view) => view.route === route) ?? VIEWS[0];
  return (
    <main className="@container min-w-0 flex-1 overflow-y-auto">
      <div className="flex flex-col gap-3 p-3 md:p-4">
        <header className="flex flex-wrap items-center gap-2">
          <a href={hrefOf("")} className={`${LINK} text-muted`}>
            <ArrowLeft aria-hidden />
            Console
          </a>
          <h1 className="font-semibold text-lg">Factory station</h1>
          <ManualLink place={shown.manual} />
          <ContactBadge />
          {setup?.settings.simulated && <Badge tone="warn">Simulated units, {setup.ledger} ledger</Badge>}
          <nav aria-label="Station" className="flex flex-wrap gap-1 @2xl:ml-auto">
            {VIEWS.map((view) => (
              <a
                key={view.route}
                href={hrefOf(view.route)}
                aria-current={view === shown ? "page" : undefined}
                className={`${LINK} aria-[current]:bg-accent-soft aria-[current]:text-accent`}
              >
                {view.title}
              </a>
            ))}
          </nav>
        </header>
        <WorkerTroubleNote crash={crash} stall={stalled ? STALLED : undefined} restart={restartWorker} />
        <ProblemNote problem={crash ? undefined : problem} />
        {setup && !crash && <LedgerAlerts setup={setup} />}
        {setup ? <shown.View setup={setup} /> : !problem && <p className="text-muted">Loading the station…</p>}
      </div>
    </main>
  );
}
