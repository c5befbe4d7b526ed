import { type ReactNode, useEffect } from "react";
import { ConfirmDialog } from "./controls/confirm.tsx";
import { FirstScreen } from "./first-screen/first-screen.tsx";
import { guarded } from "./shell/guarded.tsx";
import { keepFocus } from "./shell/keep-focus.ts";
import { TopBar } from "./shell/top-bar.tsx";
import { WorkerTrouble } from "./shell/worker-trouble.tsx";
import { useHasModule, useModule } from "./state/module.ts";
import { useRoute } from "./state/route.ts";
import { useTraffic } from "./traffic/traffic-store.ts";

const Shell = guarded("The panels", () => import("./shell/shell.tsx"));
const StationPage = guarded("The factory station", () => import("./station/station-page.tsx"));
const Timeline = guarded("The timeline", () => import("./replay/timeline.tsx"));
const Drawer = guarded("The traffic drawer", () => import("./traffic/drawer.tsx"));

export function App(): ReactNode {
  const hasModule = useHasModule();
  const atStation = useRoute().split("/")[0] === "station";
  const capture = useModule((state) => state.link.capture);
  // The log outlasts its connection, and shows what a port that failed did say.
  const hasLog = useTraffic((state) => state.total > 0);
  useEffect(keepFocus, []);
  return (
    <div className="flex h-dvh flex-col">
      <TopBar />
      <WorkerTrouble />
      {capture && !atStation && <Timeline capture={capture} />}
      <div className="flex min-h-0 flex-1 flex-col md:flex-row">
        {atStation ? <StationPage /> : hasModule ? <Shell /> : <FirstScreen />}
      </div>
      {!atStation && (hasModule || hasLog) && <Drawer />}
      <ConfirmDialog />
    </div>
  );
}
