import { FlaskConical, LayoutDashboard, type LucideIcon, Wifi } from "lucide-react";
import { type ComponentType, lazy } from "react";
import { useModule } from "../state/module.ts";

export interface PanelEntry {
  /** Its URL is `#/route`. People bookmark these, so they never change. */
  route: string;
  title: string;
  group: string;
  icon: LucideIcon;
  Component: ComponentType;
  simulatorOnly?: true;
}

const PANELS: readonly PanelEntry[] = [
  {
    route: "overview",
    title: "Overview",
    group: "Module",
    icon: LayoutDashboard,
    Component: lazy(() => import("../panels/overview/overview-panel.tsx")),
  },
  {
    route: "wifi",
    title: "Wi-Fi",
    group: "Network",
    icon: Wifi,
    Component: lazy(() => import("../panels/wifi/wifi-panel.tsx")),
  },
  {
    route: "simulator",
    title: "Simulator",
    group: "Bench",
    icon: FlaskConical,
    Component: lazy(() => import("../panels/simulator/simulator-panel.tsx")),
    simulatorOnly: true,
  },
];

export function usePanels(): readonly PanelEntry[] {
  const simulated = useModule((state) => state.link.target?.kind === "simulator");
  return PANELS.filter((panel) => simulated || !panel.simulatorOnly);
}
