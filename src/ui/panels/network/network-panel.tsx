import type { ReactNode } from "react";
import { Panel } from "../../controls/panel.tsx";

export default function NetworkPanel(): ReactNode {
  return <Panel title="Network">{null}</Panel>;
}
