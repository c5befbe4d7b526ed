import type { ReactNode } from "react";
import { Panel } from "../../controls/panel.tsx";

export default function SystemPanel(): ReactNode {
  return <Panel title="System">{null}</Panel>;
}
