import type { ReactNode } from "react";
import { Panel } from "../../controls/panel.tsx";

export default function PeripheralsPanel(): ReactNode {
  return <Panel title="Peripherals">{null}</Panel>;
}
