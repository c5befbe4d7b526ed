import { lazy, type ReactNode, Suspense } from "react";
import { ConfirmDialog } from "./controls/confirm.tsx";
import { ProblemNote } from "./controls/note.tsx";
import { FirstScreen } from "./first-screen/first-screen.tsx";
import { TopBar } from "./shell/top-bar.tsx";
import { useHasModule, useModule } from "./state/module.ts";
import { useRoute } from "./state/route.ts";
import { useTraffic } from "./traffic/traffic-store.ts";

const Shell = lazy(() => import("./shell/shell.tsx"));
const StationPage = lazy(() => import("./station/station-page.tsx"));
const Timeline = lazy(() => import("./replay/timeline.tsx"));
const Drawer = lazy(() => import("./traffic/drawer.tsx"));

export function App(): ReactNode {
  const hasModule = useHasModule();
  const atStation = useRoute().split("/")[0] === "station";
  const capture = useModule((state) => state.link.capture);
  const crash = useModule((state) => state.crash);
  // The log outlasts its connection, and shows what a port that failed did say.
  const hasLog = useTraffic((state) => state.total > 0);
  return (
    <div className="flex h-dvh flex-col">
      <TopBar />
      <ProblemNote problem={crash} />
      <Suspense>{capture && !atStation && <Timeline capture={capture} />}</Suspense>
      <div className="flex min-h-0 flex-1 flex-col md:flex-row">
        <Suspense>{atStation ? <StationPage /> : hasModule ? <Shell /> : <FirstScreen />}</Suspense>
      </div>
      <Suspense>{!atStation && (hasModule || hasLog) && <Drawer />}</Suspense>
      <ConfirmDialog />
    </div>
  );
}
