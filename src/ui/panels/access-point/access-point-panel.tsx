import type { ReactNode } from "react";
import { Panel } from "../../controls/panel.tsx";

export default function AccessPointPanel(): ReactNode {
  return <Panel title="Access point">{null}</Panel>;
}
